"""Which Windows code page a text is in, from as little as one word.

Each language prices the text in bits, roughly -log2 of its chance, and the cheapest wins. General
detectors need far more text than the few headings of a laboratory's file.
"""

import re
import unicodedata
from dataclasses import dataclass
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
_UNLIKELY = 20.0  # bits, for a character that the language does not use
_PLAIN_HANGUL = set(unicodedata.normalize("NFD", "각넌돌룸릅밍배세여와자차파하"))
_WIDE_PUNCTUATION = "（）％℃、，：　"
_MOST_WORDS = 300
_LONGEST_WORD = 200  # bytes


def _non_ascii(word: str) -> list[str]:
    return [character for character in word if not character.isascii()]


def _odd_capitals(word: str) -> int:
    """The number of capitals after a small letter, plus one if two capitals start a word that has small letters."""
    count = sum(first.islower() and second.isupper() for first, second in pairwise(word))
    starts_with_two_capitals = word[:2].isupper() and word[1:2].isalpha()
    if starts_with_two_capitals and not word.isupper():
        count += 1
    return count


@dataclass(frozen=True)
class _LatinLanguage:
    """A language written in ASCII letters and a few `accented` ones."""

    page: str
    accented: str

    def bits(self, word: str) -> float:
        letters = set(_non_ascii(self.accented + self.accented.upper()))
        bits = sum(self._character_bits(character, letters) for character in _non_ascii(word))
        adjacent_accents = sum(first in letters and second in letters for first, second in pairwise(word))
        bits += 4 * adjacent_accents
        bits += 6 * _odd_capitals(word)
        if len(word) > 1 and not re.search("[A-Za-z]", word):
            bits += 4
        return bits

    def _character_bits(self, character: str, letters: set[str]) -> float:
        if character in letters:
            return 5 if self.page == "cp1252" else 5.5  # where two read equally well, Western is the commoner
        if character in _SIGNS:
            return 7
        return _UNLIKELY


def _changes_alphabet(first: str, second: str) -> bool:
    """Whether an ASCII letter stands beside one of another alphabet, other than a symbol such as θ."""
    if first in SYMBOLS or second in SYMBOLS:
        return False
    return first.isalpha() and second.isalpha() and first.isascii() != second.isascii()


def _misspellings(word: str) -> int:
    """The number of Greek and Cyrillic letters in places where they cannot stand."""
    count = len(re.findall(r"ς\w|σ\b|\b[ыьъ]", word))
    if len(re.findall("[άέίόήύώ]", word)) > 1:  # a Greek word has one stress
        count += 1
    return count


@dataclass(frozen=True)
class _AlphabetLanguage:
    """A language with an alphabet of its own, divided into its `common` and `rare` letters."""

    page: str
    common: str
    rare: str

    def bits(self, word: str) -> float:
        characters = _non_ascii(word)
        bits = sum(self._character_bits(character) for character in characters)
        alphabet_changes = sum(_changes_alphabet(first, second) for first, second in pairwise(word))
        bits += 10 * (alphabet_changes + _misspellings(word))
        bits += 6 * _odd_capitals(word)
        if len(characters) == 1:
            bits += 2
        return bits

    def _character_bits(self, character: str) -> float:
        if character.lower() in self.common:
            return 4.2
        if character.lower() in self.rare:
            return 6.5
        if character in _SIGNS:
            return 8
        return _UNLIKELY


def _hangul_bits(syllable: str) -> float:
    """The cost of a Korean syllable. Most are written with the plainer letters."""
    letters = unicodedata.normalize("NFD", syllable)
    return 12 if set(letters) <= _PLAIN_HANGUL else 16


@dataclass(frozen=True)
class _EastAsianLanguage:
    """A language of two-byte characters. Its standard gives the everyday ones the codes from `first` to `last`."""

    page: str
    soil_testing_characters: str
    first: int
    last: int

    def bits(self, word: str) -> float:
        beside_small_letters = len(re.findall(r"[a-z][^\x00-\x7f（）]|[^\x00-\x7f（）][a-z]", word))
        return (
            sum(self._character_bits(character) for character in _non_ascii(word)) + 4 * beside_small_letters
        )

    def _is_familiar(self, character: str) -> bool:
        if self.page == "cp932" and "ぁ" <= character <= "ー":  # kana
            return True
        return (
            character in self.soil_testing_characters
            or character in SYMBOLS
            or character in _WIDE_PUNCTUATION
        )

    def _is_everyday(self, character: str) -> bool:
        code = int.from_bytes(character.encode(self.page, "replace"))
        # These two pages put their rare characters among the everyday ones, with a lower second byte.
        is_extension = self.page in ("gbk", "cp949") and code & 0xFF <= 0xA0
        return self.first <= code <= self.last and not is_extension

    def _character_bits(self, character: str) -> float:
        if self._is_familiar(character):
            return 7
        if self._is_everyday(character):
            return _hangul_bits(character) if self.page == "cp949" else 13
        if "ｦ" <= character <= "ﾟ":  # half-width kana take one byte
            return 8
        if character == "\ufffd":  # bytes that the page does not define
            return 2 * _UNLIKELY
        return _UNLIKELY


_Language = _LatinLanguage | _AlphabetLanguage | _EastAsianLanguage
# Of two that cost the same, the earlier wins.
_LANGUAGES: tuple[_Language, ...] = (
    _LatinLanguage("cp1252", "äöüß"),  # German
    _LatinLanguage("cp1252", "éèêàâçîïôùûœë"),  # French
    _LatinLanguage("cp1252", "áéíóúñüº"),  # Spanish
    _LatinLanguage("cp1252", "ãõáéíóúâêôçàº"),  # Portuguese
    _LatinLanguage("cp1252", "àèéìòù"),  # Italian
    _LatinLanguage("cp1252", "åäöæøé"),  # Scandinavian
    _LatinLanguage("cp1250", "ąćęłńóśźż"),  # Polish
    _LatinLanguage("cp1250", "áčďéěíňřšťúůýžľô"),  # Czech and Slovak
    _LatinLanguage("cp1250", "áéíóöőúüű"),  # Hungarian
    _LatinLanguage("cp1250", "ăâîşţ"),  # Romanian
    _LatinLanguage("cp1250", "čćđšž"),  # Croatian and Slovene
    _LatinLanguage("cp1254", "çğıöşüİ"),  # Turkish
    _LatinLanguage("cp1257", "ąčęėįšųūž"),  # Lithuanian
    _LatinLanguage("cp1257", "āčēģīķļņšūž"),  # Latvian
    _AlphabetLanguage("cp1251", "оеаинтсрвлкп", "мдуяыьгзбчйхжшюцщэфъёіїє"),
    _AlphabetLanguage("cp1253", "αοιετσνηυρπκμλς", "άέίόήύώωγδχθφβξζψϊ"),
    _EastAsianLanguage(
        "gbk",
        "吸力含水率量基质体积重饱和度孔隙比试样编号土砂粉黏粘黄红膨胀干密深压名称粒径渗透系数验脱湿",
        0xB0A1,
        0xD7F9,
    ),
    _EastAsianLanguage(
        "cp932",
        "試料含水比率体積飽和度間隙土砂粘質乾燥密深圧力名番号粒径透係数験吸排頭保性豊浦",
        0x889F,
        0x9872,
    ),
    _EastAsianLanguage(
        "cp949",
        "시료함수비율흡입력모관체적중량포화도간극토사질점래건조밀깊이압번호경투계험풍강트실",
        0xB0A1,
        0xC8FE,
    ),
    _EastAsianLanguage(
        "cp950",
        "吸力含水率量基質體積重飽和度孔隙比試樣編號土砂粉黏粘黃紅乾密深壓名稱粒徑滲透係數驗",
        0xA440,
        0xC67E,
    ),
)


def foreign_words(data: bytes) -> list[bytes]:
    """The first few hundred different words that are not ASCII. No byte below 0x40 is part of a character."""
    words: dict[bytes, None] = {}
    for line in data.splitlines():
        if line.isascii():
            continue
        for word in re.findall(rb"[\x40-\xff]+", line):
            if not word.isascii():
                words[word[:_LONGEST_WORD]] = None
    return list(islice(words, _MOST_WORDS))


def likeliest_page(words: list[bytes]) -> str:
    """The key in `CODE_PAGES` of the page in which these words read best."""

    def total_bits(language: _Language) -> float:
        return sum(language.bits(word.decode(language.page, "replace")) for word in words)

    return min(_LANGUAGES, key=total_bits).page
