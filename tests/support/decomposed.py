"""Models in pieces, as a compiler leaves them: hidden Booleans in layers of gates, twins, cliques and disjunctions."""

from itertools import combinations

from random_models import ModelMaker, render


def decomposed_model(random):
    """A maker, and the names of its hidden variables."""
    maker = ModelMaker(random)
    count = random.randint(3, 4)
    names = [maker.declare(set(range(random.randint(3, 8 - count))), "x") for _ in range(count)]
    booleans, unused = [], []

    def new_boolean():
        booleans.append(maker.declare({0, 1}, "b"))
        maker.booleans.add(booleans[-1])
        maker.unsearched.add(booleans[-1])
        unused.append(booleans[-1])
        return booleans[-1]

    def some(most):
        """Picks Booleans, and prefers those that nothing uses yet."""
        random.shuffle(unused)
        picks = range(random.randint(1, most))
        return [unused.pop() if unused and random.random() < 0.8 else random.choice(booleans) for _ in picks]

    def split(members):
        cut = random.randint(0, len(members))
        return [members[:cut], members[cut:]]

    def post(name, *arguments):
        maker.constraints.append(f"constraint {name}({','.join(map(render, arguments))});")

    pair = random.sample(names, 2)
    for _ in range(random.randint(1, 4)):
        pair = random.sample(random.choice([pair, names]), 2)
        form, kind = random.choice(["reif", "reif", "imp"]), random.choice(["eq", "ne", "le", "le", "lt"])
        if kind == "lt" or random.random() < 0.5:
            post(f"int_{kind}_{form}", pair[0], random.choice([pair[1], pair[1], 1]), new_boolean())
        else:
            post(f"int_lin_{kind}_{form}", [1, -1], pair, random.randint(-2, 1), new_boolean())
    for _ in range(random.randint(0, 6 - len(booleans))):
        members, kind = some(2), random.choice(["array_bool_and", "array_bool_or", "bool_clause_reif", "bool_not"])
        control = new_boolean() if random.random() < 0.9 else random.choice(booleans)
        operands = split(members) if "clause" in kind else members[:1] if kind == "bool_not" else [members]
        if kind.startswith("array") and random.random() < 0.2:
            kind += "_imp"
        post(kind, *operands, control)
    for _ in range(random.randint(1, 2)):
        members, kind = some(3), random.random()
        if kind < 0.6:
            post("bool_clause", *split(members))
        elif kind < 0.8:
            post(random.choice(["array_bool_or", "array_bool_and"]), members, random.random() < 0.6)
        else:
            post("bool_lin_le", [random.choice([-2, -1, 1, 2]) for _ in members], members, random.choice([0, names[0]]))
    match random.randrange(4):
        case 0:
            post("sber_all_different", names[: random.randint(2, count)])
        case 1:
            for first, second in combinations(names, 2):
                post("int_ne", first, second) if random.random() < 0.5 else post(
                    "int_lin_ne", [1, -1], [first, second], 0
                )
    return maker, [name for name in maker.domains if random.random() < (0.9 if name in booleans else 0.15)]


def disjunctive_model(random):
    """Four tasks that exclude each other, by their demands or as boxes, which become pairs of differences."""
    maker = ModelMaker(random)
    starts = [maker.declare(set(range(random.randint(5, 6))), "x") for _ in range(4)]
    lengths = [random.randint(1, 2) for _ in starts]
    if random.random() < 0.4:
        demands = [random.choice([2, 3, 3]) for _ in starts]
        arguments = map(render, [starts, lengths, demands, [True] * 4, random.choice([3, 4])])
        maker.constraints.append(f"constraint sber_cumulative({','.join(arguments)});")
        return maker, []
    arguments = map(render, [starts, [0, 0, 0, random.randint(0, 2)], lengths, [2] * 4])
    maker.constraints.append(f"constraint sber_diffn({','.join(arguments)},true);")
    return maker, []


def model_with_switches(random):
    """A switch times two amounts, and inequalities over those and a third."""
    maker = ModelMaker(random)
    switch = maker.declare({0, 1}, "x")
    lows = [random.randint(-2, 2) for _ in range(3)]
    amounts = [maker.declare(set(range(low, low + 3)), "x") for low in lows]
    for amount in amounts[:2]:
        factor, values = amount, maker.domains[amount]
        if random.random() < 0.5:  # a view of it
            scale, offset = random.choice([-2, -1, 1, 2]), random.randint(-1, 4)
            values = {scale * value + offset for value in values}
            factor = maker.declare(values, "x")
            maker.constraints.append(f"constraint int_lin_eq([{scale},-1],[{amount},{factor}],{-offset});")
        maker.constraints.append(f"constraint int_times({switch},{factor},{maker.declare({0, *values}, 'x')});")
    for _ in range(2):
        weights = [random.choice([-4, -2, -1, 1, 2, 3]) for _ in amounts]
        limit = sum(weight * (low + 1) for weight, low in zip(weights, lows, strict=True)) + random.randint(0, 2)
        maker.constraints.append(f"constraint int_lin_le({weights},{render(amounts)},{limit});")
    return maker
