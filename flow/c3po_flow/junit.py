"""A report for CI."""

from pathlib import Path
from xml.etree import ElementTree

from c3po.outputs import writing

Suite = dict[str, str | None]  # each test's failure, if it has one


def write_junit(suites: dict[str, Suite], target: Path) -> None:
    root = ElementTree.Element("testsuites")
    for title, results in suites.items():
        failures = sum(failure is not None for failure in results.values())
        suite = ElementTree.SubElement(
            root, "testsuite", name=title, tests=str(len(results)), failures=str(failures)
        )
        for name, failure in results.items():
            test = ElementTree.SubElement(suite, "testcase", classname=title, name=_as_xml(name))
            if failure:
                ElementTree.SubElement(test, "failure", message=_as_xml(failure))
    with writing(target) as draft:
        ElementTree.ElementTree(root).write(draft, encoding="utf-8", xml_declaration=True)


def _as_xml(text: str) -> str:
    """XML cannot hold a control character, which a tool's message or a folder's name may."""
    return "".join(c if c.isprintable() or c == "\n" else "?" for c in text)
