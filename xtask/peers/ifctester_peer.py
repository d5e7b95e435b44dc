"""ifctester's side of `cargo xtask bench --only ids`: version | check IDS MODEL | bcf FILE."""

import json
import sys


def check(ids_path: str, model_path: str) -> list[list[int]]:
    """How many instances each specification applies to, and how many of those fail."""
    import ifcopenshell
    from ifctester import ids

    document = ids.open(ids_path)
    document.validate(ifcopenshell.open(model_path))
    return [[len(it.applicable_entities), len(it.failed_entities)] for it in document.specifications]


def selections(bcf_path: str) -> dict[str, list[str]]:
    """The GlobalIds that each topic selects, by its title."""
    from bcf import bcfxml

    found: dict[str, list[str]] = {}
    with bcfxml.load(bcf_path) as archive:
        for topic in archive.topics.values():
            views = topic.viewpoints.values()
            found[topic.topic.title] = sorted(it for view in views for it in view.get_selected_guids())
    return found


def main() -> None:
    match sys.argv[1:]:
        case ["check", ids_path, model_path]:
            print(json.dumps(check(ids_path, model_path)))
        case ["bcf", bcf_path]:
            print(json.dumps(selections(bcf_path)))
        case _:
            from importlib.metadata import version

            print(version("ifctester"))


if __name__ == "__main__":
    main()
