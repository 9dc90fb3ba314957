#!/bin/sh
# exits.sh CODE COMMAND...: fails unless the command exits with exactly that
# code, and joins its two outputs.
expected=$1
shift
"$@" 2>&1
code=$?
[ "$code" = "$expected" ] || { echo "exit code $code instead of $expected" >&2; exit 1; }
