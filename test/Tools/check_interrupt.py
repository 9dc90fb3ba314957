#!/usr/bin/env python3
"""Runs a long solve on a terminal, waits until its progress line has a schedule, and presses Ctrl-C."""

import os
import pty
import re
import signal
import subprocess
import sys

reader, terminal = pty.openpty()
solver = subprocess.Popen(sys.argv[1:], stderr=terminal)
os.close(terminal)
shown = b""
while not re.search(rb"best \d.* s", shown):
    shown += os.read(reader, 100)
solver.send_signal(signal.SIGINT)
print(shown.decode())
sys.exit(solver.wait())
