# SPDX-License-Identifier: MIT
"""Runs one file of tests, and reports each test to meson as TAP."""

import importlib.util
import sys
import unittest


def tests_in(suite):
    for item in suite:
        yield from tests_in(item) if isinstance(item, unittest.TestSuite) else [item]


def report(number, test):
    result = unittest.TestResult()
    test.run(result)
    name = ".".join(test.id().split(".")[1:])
    skip = f" # SKIP {result.skipped[0][1]}" if result.skipped else ""
    print("ok" if result.wasSuccessful() else "not ok", number, name + skip)
    for case, trace in result.errors + result.failures:
        print("\n".join("# " + line for line in f"{case}\n{trace}".splitlines()))
    sys.stdout.flush()
    return result.wasSuccessful()


def main(path, pattern=""):
    spec = importlib.util.spec_from_file_location("tests", path)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    suite = unittest.defaultTestLoader.loadTestsFromModule(module)
    tests = [test for test in tests_in(suite) if pattern in test.id()]
    print(f"1..{len(tests)}")
    return not all([report(number, test) for number, test in enumerate(tests, 1)])


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
