#!/usr/bin/env python3
"""Runs a command whose output goes to a pipe that nobody reads. In a shell's pipeline, the reader's exit would race."""

import os
import subprocess
import sys

reader, writer = os.pipe()
os.close(reader)
sys.exit(subprocess.call(sys.argv[1:], stdout=writer))
