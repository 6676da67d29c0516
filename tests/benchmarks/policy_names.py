"""The names by which a benchmark of the whole link chooses its policies."""

POLICIES_HELP = "names, windows for `kl-ucb-u`, or `static` for the best fixed pair in hindsight"


def policy_section(name, scene, span_s):
    """A config's `policy`. The fixed pair is the best for that span of the scene."""
    if name == "static":
        return {"name": name, "pair": scene.fixed_pair(span_s)}
    return {"window": int(name)} if name.isdigit() else {"name": name}


def heading(name):
    if name == "static":
        return "best fixed pair"
    return f"`window: {name}`" if name.isdigit() else f"`{name}`"
