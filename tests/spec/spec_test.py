"""Checks that the decoder written from the specification gives every golden file's listing."""

import re
import sys
import unittest
from decimal import Decimal
from pathlib import Path

sys.dont_write_bytecode = True

from listing import listing

GOLDEN = Path(__file__).resolve().parent.parent / "golden"
MARGIN = Decimal("0.00001")  # From tests/golden/README.md.
WORD = re.compile(r'"[^"]*"|\S+')
NUMBER = re.compile(r"-?\d+(\.\d+)?(e[-+]\d+)?")


def agree(actual: str, expected: str) -> bool:
    if NUMBER.fullmatch(actual) and NUMBER.fullmatch(expected):
        return abs(Decimal(actual) - Decimal(expected)) <= MARGIN
    return actual == expected


class GoldenFiles(unittest.TestCase):
    def test_version_1_files_decode_to_their_listings(self) -> None:
        self.check_folder(GOLDEN / "v1")

    def test_version_2_files_decode_to_their_listings(self) -> None:
        self.check_folder(GOLDEN / "v2")

    def check_folder(self, folder: Path) -> None:
        files = sorted(folder.glob("*.aspen"))
        self.assertTrue(files, f"{folder} has no .aspen files")
        for file in files:
            with self.subTest(file.name):
                self.check_file(file)

    def check_file(self, file: Path) -> None:
        golden = file.with_suffix(".txt")
        lines = listing(file.read_bytes())
        # Line by line, so that the first difference is reported before anything that it leads to.
        for number, expected_line in enumerate(golden.read_text(encoding="utf-8").splitlines(), 1):
            actual, expected = WORD.findall(next(lines, "")), WORD.findall(expected_line)
            place = f"{golden}, line {number} ({expected[0]})"
            for i, (a, e) in enumerate(zip(actual, expected)):
                if not agree(a, e):
                    self.fail(f"{place}, value {i}: decoded {a}, expected {e}")
            self.assertEqual(len(actual), len(expected), f"{place}: the counts of words differ")
        self.assertIsNone(next(lines, None), f"{golden} ends before the decoder's listing")


if __name__ == "__main__":
    unittest.main()
