"""Rows for automata that are too large for flows: the short words that no path spells."""

from __future__ import annotations

from fzn_backend.engine.kernel.budget import spend
from fzn_backend.lp.rows.rows import Rows
from fzn_backend.posting.encoder import Diagram

WINDOW_LENGTH = 5  # Without flows, the relaxation forbids words of at most this length.
WINDOW_VALUES = 8  # Forbidden words are sought only if each position has at most this many values.
WINDOW_NODES = 50  # Forbidden words are sought only if each layer has at most this many nodes.
WINDOW_WORDS = 100  # The search for forbidden words extends at most this many words of each length.
MOST_WINDOWS = 50  # Forbidden words are sought in at most this many different stretches of layers.
Layer = list[tuple[tuple[int, int, int], ...]]
Word = tuple[frozenset[int], ...]  # a set of values for each of some consecutive positions


def add_windows(rows: Rows, diagram: Diagram, known: dict[object, list[Word]]) -> None:
    """Most positions of most automata have the same words, which are kept by their layers."""
    encoder = rows.encoder
    for first in range(len(diagram.layers)):
        layers = diagram.layers[first : first + WINDOW_LENGTH]
        key = tuple(map(tuple, layers))
        if key not in known and len(known) < MOST_WINDOWS:
            known[key] = _forbidden_words(layers) if max(map(len, layers)) <= WINDOW_NODES else []
        for word in known.get(key, ()):
            pairs = zip(diagram.views[first:], word, strict=False)
            takers = [encoder.equals(view, value) for view, values in pairs for value in sorted(values)]
            rows.add([1] * len(takers), list(map(encoder.indicator, takers)), len(word) - 1)


def _forbidden_words(layers: list[Layer]) -> list[Word]:
    """Those that start at the first layer, and need their first position. Each set is as large as it can be."""
    alphabets = [sorted({arc[0] for arcs in layer for arc in arcs}) for layer in layers]
    if max(map(len, alphabets)) > WINDOW_VALUES:
        return []
    found: list[Word] = []
    words: list[Word] = [()]
    for alphabet in alphabets:
        longer = [(*word, frozenset([value])) for word in words for value in alphabet]
        words = [word for word in longer if _is_spelt(layers, word)]
        for word in longer:
            is_new = not any(len(old) <= len(word) and all(map(frozenset.issuperset, old, word)) for old in found)
            if is_new and not _is_spelt(layers, word) and _is_spelt(layers[1:], word[1:]):
                found.append(_widened(layers, word, alphabets))
        del words[WINDOW_WORDS:]
    return found


def _is_spelt(layers: list[Layer], word: Word) -> bool:
    nodes = set(range(len(layers[0]))) if word else {0}
    for layer, values in zip(layers, word, strict=False):
        spend(1 + len(nodes) // 4)
        nodes = {target for node in nodes for value, target, _ in layer[node] if value in values}
    return bool(nodes)


def _widened(layers: list[Layer], word: Word, alphabets: list[list[int]]) -> Word:
    for place in range(len(word)):
        for value in alphabets[place]:
            wider = (*word[:place], word[place] | {value}, *word[place + 1 :])
            word = word if _is_spelt(layers, wider) else wider
    return word
