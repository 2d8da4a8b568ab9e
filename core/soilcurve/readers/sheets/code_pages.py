"""Which Windows code page a text is in, from as little as one word.

Each language prices the text in bits, roughly -log2 of its chance, and the cheapest wins. General
detectors need far more text than the few headings of a laboratory's file.
"""

import re
import unicodedata
from collections.abc import Callable
from functools import partial
from itertools import islice, pairwise

CODE_PAGES = {
    "cp1252": "Western European (Windows-1252)",
    "cp1253": "Greek (Windows-1253)",
    "cp1250": "Central European (Windows-1250)",
    "cp1251": "Cyrillic (Windows-1251)",
    "cp1254": "Turkish (Windows-1254)",
    "cp1257": "Baltic (Windows-1257)",
    "gbk": "Simplified Chinese (GBK)",
    "cp932": "Japanese (Shift-JIS)",
    "cp949": "Korean (Windows-949)",
    "cp950": "Traditional Chinese (Big5)",
}
SYMBOLS = frozenset("θψρΘΨ³²°µ·±–—‘’“”\xa0")
_SIGNS = SYMBOLS | set("№«»„…×‰ºªγφω")
_UNLIKELY = 20.0

_ACCENTS = (
    *(
        ("cp1252", each)
        for each in ("äöüß", "éèêàâçîïôùûœë", "áéíóúñüº", "ãõáéíóúâêôçàº", "àèéìòù", "åäöæøé")
    ),
    *(("cp1250", each) for each in ("ąćęłńóśźż", "áčďéěíňřšťúůýžľô", "áéíóöőúüű", "ăâîşţ", "čćđšž")),
    ("cp1254", "çğıöşüİ"),
    *(("cp1257", each) for each in ("ąčęėįšųūž", "āčēģīķļņšūž")),
)
# The commoner letters of each alphabet, and then the rest.
_ALPHABETS = (
    ("cp1251", "оеаинтсрвлкп", "мдуяыьгзбчйхжшюцщэфъёіїє"),
    ("cp1253", "αοιετσνηυρπκμλς", "άέίόήύώωγδχθφβξζψϊ"),
)
# The characters of soil testing, and the range of codes that each standard gives its everyday characters.
_IDEOGRAPHS = (
    (
        "gbk",
        "吸力含水率量基质体积重饱和度孔隙比试样编号土砂粉黏粘黄红膨胀干密深压名称粒径渗透系数验脱湿",
        0xB0A1,
        0xD7F9,
    ),
    (
        "cp932",
        "試料含水比率体積飽和度間隙土砂粘質乾燥密深圧力名番号粒径透係数験吸排頭保性豊浦",
        0x889F,
        0x9872,
    ),
    (
        "cp949",
        "시료함수비율흡입력모관체적중량포화도간극토사질점래건조밀깊이압번호경투계험풍강트실",
        0xB0A1,
        0xC8FE,
    ),
    (
        "cp950",
        "吸力含水率量基質體積重飽和度孔隙比試樣編號土砂粉黏粘黃紅乾密深壓名稱粒徑滲透係數驗",
        0xA440,
        0xC67E,
    ),
)
_PLAIN_HANGUL = set(unicodedata.normalize("NFD", "각넌돌룸릅밍배세여와자차파하"))


def _odd_capitals(word: str) -> int:
    """Capitals after a small letter, and small letters after two capitals."""
    late = sum(a.islower() and b.isupper() for a, b in pairwise(word))
    return late + (word[:2].isupper() and word[1:2].isalpha() and not word.isupper())


def _latin_bits(page: str, accents: str, word: str) -> float:
    known = accents + accents.upper()
    each = 5 if page == "cp1252" else 5.5  # where two read equally well, Western is the commoner
    bits = sum(each if c in known else 7 if c in _SIGNS else _UNLIKELY for c in word if not c.isascii())
    runs = sum(a in known and b in known and not (a.isascii() or b.isascii()) for a, b in pairwise(word))
    return bits + 4 * runs + 6 * _odd_capitals(word) + 4 * (len(word) > 1 and not re.search("[A-Za-z]", word))


def _alphabet_bits(common: str, rest: str, word: str) -> float:
    bits = sum(
        4.2 if c.lower() in common else 6.5 if c.lower() in rest else 8 if c in _SIGNS else _UNLIKELY
        for c in word
        if not c.isascii()
    )
    mixed = sum(
        a.isalpha() and b.isalpha() and a.isascii() != b.isascii() and not {a, b} & SYMBOLS
        for a, b in pairwise(word)
    )
    misplaced = len(re.findall(r"ς\w|σ\b|\b[ыьъ]", word)) + (len(re.findall("[άέίόήύώ]", word)) > 1)
    return (
        bits
        + 10 * (mixed + misplaced)
        + 6 * _odd_capitals(word)
        + 2 * (len(re.findall(r"[^\x00-\x7f]", word)) == 1)
    )


def _hangul_bits(syllable: str) -> float:
    """Most Korean is written with the plainer letters."""
    letters = unicodedata.normalize("NFD", syllable)
    return 12 if set(letters) <= _PLAIN_HANGUL else 16


def _ideograph_bits(page: str, familiar: str, first: int, last: int, word: str) -> float:
    def bits(c: str) -> float:
        code = int.from_bytes(c.encode(page, "replace"))
        if c in familiar or c in SYMBOLS or c in "（）％℃、，：　" or (page == "cp932" and "ぁ" <= c <= "ー"):
            return 7
        if first <= code <= last and (page in ("cp932", "cp950") or code & 0xFF > 0xA0):
            return _hangul_bits(c) if page == "cp949" else 13
        if "ｦ" <= c <= "ﾟ":  # half-width kana take one byte
            return 8
        return 2 * _UNLIKELY if c == "\ufffd" else _UNLIKELY

    joined = len(re.findall(r"[a-z][^\x00-\x7f（）]|[^\x00-\x7f（）][a-z]", word))
    return sum(bits(c) for c in word if not c.isascii()) + 4 * joined


_LANGUAGES: list[tuple[str, Callable[[str], float]]] = [
    *((page, partial(_latin_bits, page, accents)) for page, accents in _ACCENTS),
    *((page, partial(_alphabet_bits, common, rest)) for page, common, rest in _ALPHABETS),
    *((each[0], partial(_ideograph_bits, *each)) for each in _IDEOGRAPHS),
]


def foreign_words(data: bytes) -> list[bytes]:
    """The first few hundred different words that are not ASCII. No byte below 0x40 is part of a character."""
    words = dict.fromkeys(
        word[:200]
        for line in data.splitlines()
        if not line.isascii()
        for word in re.findall(rb"[\x40-\xff]+", line)
        if not word.isascii()
    )
    return list(islice(words, 300))


def likeliest_page(words: list[bytes]) -> str:
    """A key of `CODE_PAGES`."""
    return min(_LANGUAGES, key=lambda each: sum(each[1](word.decode(each[0], "replace")) for word in words))[
        0
    ]
