"""validate.py SCHEMA FILE...: prints what an editor would mark in each YAML file."""

import json
import re
import sys
from pathlib import Path

import jsonschema  # type: ignore
import yaml  # type: ignore


class Loader(yaml.CSafeLoader):
    """YAML 1.2's core schema, as editors have it: `on` and `no` are text.

    The parser is libyaml's, since PyYAML's own refuses a `?` in plain text between braces.
    """

    yaml_implicit_resolvers: dict[str, list[object]] = {}


for tag, pattern in (
    ("null", r"~|null|Null|NULL|"),
    ("bool", r"true|True|TRUE|false|False|FALSE"),
    ("int", r"[-+]?[1-9][0-9]*|0|0x[0-9a-fA-F]+"),
    ("float", r"[-+]?(\.[0-9]+|[0-9]+(\.[0-9]*)?)([eE][-+]?[0-9]+)?"),
):
    Loader.add_implicit_resolver(f"tag:yaml.org,2002:{tag}", re.compile(f"({pattern})$"), None)

schema = json.loads(Path(sys.argv[1]).read_text())
jsonschema.Draft7Validator.check_schema(schema)
for name in sys.argv[2:]:
    document = yaml.load(Path(name).read_text(), Loader)
    for error in jsonschema.Draft7Validator(schema).iter_errors(document):
        print(f"{name}: {'/'.join(map(str, error.absolute_path))}: {error.message}")
