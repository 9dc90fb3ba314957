#!/usr/bin/env python3
"""Checks a solved SSP instance by the rules that CIRCT documents. It shares nothing with takt-sched."""

import re
import sys
from collections import Counter
from pathlib import Path

NAME = r'@(?:"[^"]*"|\w+)'


def properties(text):
    return {name: float(value) for name, value in re.findall(r"(\w+)<([-+.e\d]+)", text)}


def main(path):
    text = re.sub(r"//.*", "", Path(path).read_text())
    types = {name: properties(rest) for name, rest in re.findall(rf"_type ({NAME})(.*)", text)}
    interval = int(properties(re.search(r"ssp\.instance.*", text)[0]).get("II", 0))
    operations, named = [], {}
    pattern = rf"(?:(%\w+) = )?operation<(?:.*::)?({NAME})> ?({NAME})?\((.*)\)(?: uses\[(.*?)\])?(.*)"
    for value, kind, symbol, inputs, uses, rest in re.findall(pattern, text):
        held = [*re.findall(NAME, uses), kind]
        operations.append({**types[kind], **properties(rest), "inputs": inputs, "held": held})
        named[value] = named[symbol] = operations[-1]
    assert operations

    load = Counter()
    for operation in operations:
        for name, distance in re.findall(rf"({NAME}|%\w+)(?: \[dist<(\d+)>\])?", operation["inputs"]):
            source = named[name]
            ready = source["t"] + source["latency"]
            assert ready <= operation["t"] + int(distance or 0) * interval, name
            if "Chaining" in text and name.startswith("%") and ready == operation["t"]:
                arrival = (0 if source["latency"] else source["z"]) + source["outDelay"]
                assert arrival <= operation["z"] * (1 + 1e-6), name
        for resource in operation["held"]:
            slot = resource, operation["t"] % interval if interval else operation["t"]
            load[slot] += 1
            assert load[slot] <= (types[resource].get("limit") or len(operations)), resource


if __name__ == "__main__":
    main(sys.argv[1])
