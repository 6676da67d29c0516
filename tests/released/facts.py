"""A public interface as a set of one-line facts. A later version may add facts, and lose none."""

import inspect
from pkgutil import resolve_name

import typer
import yaml
from prometheus_client.parser import text_string_to_metric_families

POLICY_MEMBERS = "select", "update", "estimates", "leader", "window_packets"
PYTHON_NAMES = (
    *(f"controller:{function}" for function in ("make_policy", "load_trace", "simulate")),
    *(f"controller:Policy.{member}" for member in POLICY_MEMBERS),
    *(f"radio_adapters.lyrtech:Driver.{method}" for method in ("open", "send", "close")),
    "radio_adapters.lyrtech:Report",
    *(f"flowgraphs.grc:{block}" for block in ("control_port", "transmitter", "receiver")),
    "flowgraphs.ofdm:modulate",
    *(f"flowgraphs.ofdm:Receiver{member}" for member in ("", ".feed", ".skip", ".reset")),
)
FIXED_LABELS = "cause", "result"  # Queries name their values.


def python_facts():
    for name in PYTHON_NAMES:
        if isinstance(thing := resolve_name(name), property):
            yield f"{name} is a property"
            continue
        parameters = inspect.signature(thing).parameters.values()
        needed = ", ".join(each.name for each in parameters if each.default is each.empty)
        yield f"{name} needs ({needed})"
        for place, each in enumerate(parameters):
            yield f"{name} takes {each.name}"
            if each.kind is each.POSITIONAL_OR_KEYWORD:
                yield f"{name} takes {each.name} in place {place}"


def command_facts():
    root = typer.main.get_command(resolve_name("controller.cli:app"))
    for name, command in {"linkpilot": root, **root.commands}.items():
        arguments = [each for each in command.params if each.param_type_name == "argument"]
        options = [each for each in command.params if each not in arguments and not each.hidden]
        needed = ", ".join(sorted(each.opts[0] for each in options if each.required))
        yield f"{name} needs {sum(each.required for each in arguments)} arguments and ({needed})"
        yield from (f"{name} takes argument {place + 1}" for place in range(len(arguments)))
        for each in options:
            value = "" if each.is_flag else " VALUE..." if each.multiple else " VALUE"
            yield from (f"{name} takes {flag}{value}" for flag in each.opts)


def block_facts(folder):
    """What a saved flowgraph names of each Companion block."""
    for path in folder.glob("*.block.yml"):
        block = yaml.safe_load(path.read_text())
        for part in "parameters", "inputs", "outputs":
            for place, each in enumerate(block.get(part, ())):
                yield f"{block['id']} {part}: {each.get('id', place)}"


def needs_of_flowgraph(path):
    """Those of the blocks' facts that this .grc file depends on."""
    graph = yaml.safe_load(path.read_text())
    ours = {each["name"]: each for each in graph["blocks"] if each["id"].startswith("linkpilot_")}
    for block in ours.values():
        names = block.get("parameters", {}).keys() - {"comment"}
        yield from (f"{block['id']} parameters: {name}" for name in names)
    for source, output, sink, input_ in graph["connections"]:
        for name, part, port in (source, "outputs", output), (sink, "inputs", input_):
            if name in ours:
                yield f"{ours[name]['id']} {part}: {port}"


def metric_facts(text):
    for family in text_string_to_metric_families(text):
        if family.name.startswith("linkpilot_"):
            yield f"{family.name} is a {family.type}"
            for sample in family.samples:
                yield sample.name
                for label, value in sample.labels.items():
                    yield f"{sample.name} {label}" + f"={value}" * (label in FIXED_LABELS)


def json_facts(value, path=""):
    """The keys, and the kind of each value that is not null."""
    if isinstance(value, dict):
        for key, each in value.items():
            yield from json_facts(each, f"{path}.{key}")
    elif isinstance(value, list):
        for each in value:
            yield from json_facts(each, f"{path}[]")
    elif value is not None:
        kinds = {bool: "a boolean", str: "text", int: "a number", float: "a number"}
        yield f"{path} is {kinds[type(value)]}"
    if path and not isinstance(value, dict | list):
        yield path
