"""Adds up the steps that scripts/test.sh recorded in a folder, and prints the totals."""

import sys
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree


def outcome_of(case: ElementTree.Element) -> str:
    tags = {child.tag for child in case}
    if tags & {"failure", "error"}:
        return "failed"
    return "skipped" if "skipped" in tags else "passed"


def count_step(step: Path) -> Counter[str]:
    """A step with a JUnit report counts as its tests, and any other as one."""
    outcome, report = step.read_text().strip(), step.with_suffix(".xml")
    if not report.exists():
        return Counter([outcome])
    counts = Counter(map(outcome_of, ElementTree.parse(report).iter("testcase")))
    if outcome == "failed" and not counts["failed"]:
        counts["failed"] = 1
    return counts


def main(folder: Path) -> int:
    steps = {step.stem: count_step(step) for step in sorted(folder.glob("*.step"))}
    for name, counts in steps.items():
        if counts["failed"]:
            print(f"failures in {name}: {counts['failed']}")
    total = sum(steps.values(), Counter[str]())
    print(f"{total['passed']} passed, {total['failed']} failed")
    return 1 if total["failed"] or not total["passed"] else 0


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])))
