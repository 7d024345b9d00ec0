"""The characters beyond ASCII that pdfLaTeX can set with the standard fonts."""

import unicodedata

#: Set by LaTeX itself, in the T1 encoding.
LATIN = frozenset(
    {*map(chr, range(0xA1, 0x180)), *"ȘșȚț‐–—‘’‚“”„†‡•…‰‹›€№™"} - set("\xadĦħĸĿŀŉŦŧſ")
)

_CYRILLIC_CAPITALS = zip(
    "АБВГДЕЁЖЗИЙКЛМНОПРСТУФХЦЧШЩЪЫЬЭЮЯЂЄЅІЇЈЉЊЋЎЏҐҒҖҘҚҠҢҪҮҰҲҶҺӘӨЃЌ",
    "A B V G D E YO ZH Z I ISHRT K L M N O P R S T U F H C CH SH SHCH HRDSN ERY SFTSN EREV YU YA "
    "DJE IE DZE II YI JE LJE NJE TSHE USHRT DZHE GUP GHCRS ZHDSC ZDSC KDSC KBEAK NDSC SDSC Y YHCRS "
    "HDSC CHRDSC SHHA SCHWA OTLD G K".split(),
    strict=True,
)
#: Each letter's command in the T2A encoding, for the preamble to declare.
CYRILLIC = {
    case(letter): case(f"CYR{name}")
    for letter, name in _CYRILLIC_CAPITALS
    for case in (str.upper, str.lower)
}

GREEK_NAMES = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi pi rho varsigma "
    "sigma tau upsilon varphi chi psi omega phi epsilon vartheta "
    "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
).split()
_SIGN_NAMES = "le ge ne approx equiv infty to gets leftrightarrow in cup cap emptyset prime".split()
_GREEK_ACCENTS = {"\N{COMBINING ACUTE ACCENT}": "acute", "\N{COMBINING DIAERESIS}": "ddot"}


def _mathematical() -> dict[str, str]:
    signs = "αβγδεζηθικλμνξπρςστυφχψωϕϵϑΓΔΘΛΞΠΣΥΦΨΩ" + "≤≥≠≈≡∞→←↔∈∪∩∅′"
    names = [*GREEK_NAMES, *_SIGN_NAMES]
    found = {sign: f"{{\\{name}}}" for sign, name in zip(signs, names, strict=True)}
    alike = zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", "ABEZHIKMNOPTX", strict=True)
    found |= {greek: rf"\mathrm{{{latin}}}" for greek, latin in alike} | {"ο": "o", "−": "{-}"}
    for accented in "άέήίόύώϊϋΆΈΉΊΌΎΏΪΫ":
        letter, accent = unicodedata.normalize("NFD", accented)
        found[accented] = rf"\{_GREEK_ACCENTS[accent]}{{{found[letter]}}}"
    return found


#: Those that only the fonts for mathematics have.
MATHEMATICAL = _mathematical()
