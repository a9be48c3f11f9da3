"""Random search annotations and options."""

from random_models import render

from fzn_backend.engine.branching.annotated import CHOOSERS, SELECTORS


def random_search(random, maker):
    names = [name for name in maker.domains if name not in maker.unsearched]
    phases = [
        f"int_search({render(random.choices(names, k=random.randint(0, 5)))},"
        f"{random.choice(list(SELECTORS))},{random.choice(list(CHOOSERS))},complete)"
        for _ in range(random.randint(0, 2))
    ]
    annotations = [f"seq_search({render(phases)})"] if phases else []
    annotations += random.choice([[], [], ["restart_luby(1)"], ["restart_geometric(1.5,1)"], ["restart_constant(2)"]])
    if random.random() < 0.2:
        annotations.append(f"warm_start({render(names)},{render([maker.number() for _ in names])})")
    if random.random() < 0.2:
        annotations.append(f"relax_and_reconstruct({render(names)},{random.randint(0, 100)})")
    return "".join(f" :: {annotation}" for annotation in annotations)


def random_options(random):
    experiment = {
        "learning": random.choice(["none", "basic", "extended", "auto"]),
        "sum_order": random.choice(["auto", "search", "width", "coeff", "random"]),
        "branching": random.choice(["model", "model", "vsids"]),
    }
    defaults = {"learning": "auto", "fixed_search": random.random() < 0.1}  # under which other strategies join in
    return {
        **(defaults if random.random() < 0.35 else experiment),
        "sum_interval": random.randint(0, 3),
        "free_search": random.random() < 0.4,
        "parallel": random.choice([1, 1, 1, 2]),
        "random_seed": random.randrange(100),
        "verify": True,
    }
