"""JUnit XML with a case for each capture. It keeps to what both Ant's and Jenkins's schemas allow."""

from collections.abc import Iterator, Sequence
from datetime import datetime, timezone
from xml.etree import ElementTree

import click

from pixelwire.analysis.batch import Case
from pixelwire.output.batch_text import case_reasons
from pixelwire.output.check_text import check_text
from pixelwire.output.wording import printable


def junit(cases: Sequence[Case]) -> Iterator[str]:
    root = ElementTree.Element("testsuites")
    errors = sum(case.unusable for case in cases)
    suite = ElementTree.SubElement(
        root,
        "testsuite",
        name="pixelwire",
        package="pixelwire",
        id="0",
        hostname="localhost",
        timestamp=f"{datetime.now(timezone.utc):%Y-%m-%dT%H:%M:%S}",
        tests=str(len(cases)),
        failures=str(sum(not case.passed for case in cases) - errors),
        errors=str(errors),
        skipped="0",
        time=f"{sum(case.seconds for case in cases):.3f}",
    )
    ElementTree.SubElement(suite, "properties")
    for case in cases:
        name = printable(case.path.as_posix())
        test = ElementTree.SubElement(suite, "testcase", classname="pixelwire", name=name, time=f"{case.seconds:.3f}")
        if not case.passed:
            reason = click.unstyle(case_reasons(case)[0])
            failure = ElementTree.SubElement(
                test, "error" if case.unusable else "failure", type="check", message=reason
            )
            failure.text = click.unstyle("\n".join(check_text(case.check))) if case.check else reason
    ElementTree.SubElement(suite, "system-out")
    ElementTree.SubElement(suite, "system-err")
    ElementTree.indent(root)
    # Plain ASCII, so that it means the same in whatever encoding standard output has.
    yield '<?xml version="1.0" encoding="UTF-8"?>'
    yield ElementTree.tostring(root, "us-ascii", xml_declaration=False).decode()
