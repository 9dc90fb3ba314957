#!/usr/bin/env python3
"""Runs a long solve on a terminal, waits for its progress line, and presses Ctrl-C."""

import os
import pty
import signal
import subprocess
import sys

reader, terminal = pty.openpty()
solver = subprocess.Popen(sys.argv[1:], stderr=terminal)
os.close(terminal)
shown = b""
while b" s" not in shown:
    shown += os.read(reader, 100)
solver.send_signal(signal.SIGINT)
print(shown.decode())
sys.exit(solver.wait())
