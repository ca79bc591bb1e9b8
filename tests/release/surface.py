"""The commands, options, YAML keys and Python names that programs may rely on, as plain data."""

import inspect

import click

import thermoscore
from thermoscore.catalog import configs, schema
from thermoscore.catalog.events import catalog
from thermoscore.cli import main
from thermoscore.gate import rules

_RECORDS = (
    schema.Event,
    schema.Suite,
    schema.ModelSpec,
    schema.ObservationSpec,
    schema.AssimilationSpec,
    schema.Interval,
    rules.Rules,
    rules.Rule,
    configs.Source,
)


def _parameter(parameter):
    facts = parameter.to_info_dict()
    return {
        "required": facts["required"],
        "nargs": facts["nargs"],
        "multiple": facts["multiple"],
        "flag": facts.get("is_flag", False),
        "default": facts["default"] if isinstance(facts["default"], str | int | float) else None,
        "choices": list(facts["type"].get("choices", ())),
    }


def commands(command=main, name="thermoscore"):
    """Each command's options by every spelling, and its arguments in order."""
    options = [parameter for parameter in command.params if isinstance(parameter, click.Option)]
    found = {
        name: {
            "options": {spelling: _parameter(option) for option in options for spelling in option.opts},
            "arguments": [_parameter(parameter) for parameter in command.params if parameter not in options],
        }
    }
    for word, inner in getattr(command, "commands", {}).items():
        found |= commands(inner, f"{name} {word}")
    return found


def python_names():
    """Each public name, with a function's parameters or an error's bases and exit status."""
    found = {}
    for name in thermoscore.__all__:
        thing = getattr(thermoscore, name)
        if inspect.isfunction(thing):
            found[name] = [
                {"name": p.name, "kind": p.kind.name, "default": None if p.default is p.empty else repr(p.default)}
                for p in inspect.signature(thing).parameters.values()
            ]
        elif inspect.isclass(thing):
            found[name] = {"bases": [base.__name__ for base in thing.__mro__], "exit_status": thing.exit_status}
        else:
            found[name] = type(thing).__name__
    return found


def yaml_keys():
    """Whether each key of each kind of mapping is required."""
    return {
        record.__name__: {field.alias or name: field.is_required() for name, field in record.model_fields.items()}
        for record in _RECORDS
    }


def surface():
    names = {"events": list(catalog()), "models": list(configs.models()), "satellites": list(configs.satellites())}
    return {"commands": commands(), "python": python_names(), "yaml": yaml_keys(), "names": names}
