import csv
import io

import pytest

from symrel import InputError
from symrel._io.writing import csv_text, replacing, write_text


@pytest.mark.parametrize(
    ("failure", "seen"), [(KeyboardInterrupt, KeyboardInterrupt), (OSError, InputError)]
)
def test_a_failure_leaves_the_old_file_and_no_litter(tmp_path, failure, seen):
    (file := tmp_path / "result.txt").write_text("old")
    with pytest.raises(seen), replacing(file) as draft:
        draft.write_text("half")
        raise failure
    assert file.read_text() == "old" and list(tmp_path.iterdir()) == [file]


def test_links_and_permissions_survive(tmp_path):
    (file := tmp_path / "result.txt").touch(0o600)
    (link := tmp_path / "link.txt").symlink_to(file)
    write_text(link, "new")
    assert link.is_symlink() and file.read_text() == "new"
    assert file.stat().st_mode & 0o777 == 0o600


def test_formulas_stay_text_and_numbers_stay_numbers():
    formulas = ["=1+1", "+A1", "-A1", "@SUM(A1)", " =1", "\t=1"]
    (row,) = csv.reader(io.StringIO(csv_text([[*formulas, -3, "-1e-5", "a,=b"]])))
    assert row == [*(f"'{text}" for text in formulas), "-3", "-1e-5", "a,=b"]
