"""Takes a random nest through the whole optimiser, for the checkers that also apply rewrites alone."""

import tempfile

from campaign import run, run_against, seed_parser
from hardware import cosimulate


def search_parser(description):
    parser = seed_parser(description, count=200)
    parser.add_argument("--optimize-every", type=int, default=1, metavar="N", help="search only for every Nth nest")
    parser.add_argument("--hardware", action="store_true", help="run the optimised forms in Verilator too")
    return parser


def check_searched(nest, target, seed, options):
    """Holds the optimised form against the nest as written, and returns it."""
    command = ["takt-opt", f"--takt-hls=target={target} optimize=true effort=50"]
    scheduled = run(command, nest.text, forbidden="warning")
    run_against(nest.text, scheduled, seed, *nest.inputs())
    if options.hardware:
        with tempfile.TemporaryDirectory() as folder:
            cosimulate(scheduled, folder, nest.inputs())
    return scheduled
