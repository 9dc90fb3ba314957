#!/usr/bin/env python3
"""Saves a file as other editors would, and expects the same output from a command that reads it."""

import re
import subprocess
import sys
from pathlib import Path

VARIANTS = {
    "a byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 without a mark": lambda text: text.encode("utf-16-be"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "no final newline": lambda text: text.rstrip().encode(),
    "tabs": lambda text: re.sub(r"(?m)^ +|(?<=\d) +(?=\d)", "\t", text).encode(),
    "blank lines": lambda text: text.replace("\n", "\n \n").encode(),
    "9.0 for 9": lambda text: re.sub(r'(latency"?(?:: | = |="|<)\d+)', r"\1.0", text).encode(),
}


def main(sample, scratch, *command):
    def output(path, given=None):
        words = [word.replace("{}", str(path)) for word in command]
        return subprocess.run(words, input=given, stdout=subprocess.PIPE, check=True).stdout

    text, expected = Path(sample).read_text(encoding="utf-8"), output(sample)
    assert expected
    assert output("-", text.encode()) == expected, "standard input"
    copy = Path(scratch + Path(sample).suffix.upper())
    for name, encode in VARIANTS.items():
        copy.write_bytes(encode(text))
        assert output(copy) == expected, name


if __name__ == "__main__":
    main(*sys.argv[1:])
