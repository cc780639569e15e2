"""A random graph with names of many kinds, and a file that holds it."""

from typing import NamedTuple


class Written(NamedTuple):
    data: str | bytes
    edges: set
    options: dict  # all that a user who knows the file could say
    name: str = "file.txt"


class Graph:
    def __init__(self, random, n_lefts=None):
        self.random = random
        n_lefts, n_rights = n_lefts or random.randint(5, 30), random.randint(5, 12)
        self.lefts, self.rights = self._names(n_lefts, "u"), self._names(n_rights, "p")
        sizes = [1, 3, 5, *(random.randint(1, n_rights // 2 + 1) for _ in range(n_lefts - 3))]
        random.shuffle(sizes)
        self.lists = {
            a: random.sample(self.rights, n) for a, n in zip(self.lefts, sizes, strict=True)
        }
        self.pairs = [(left, right) for left, rights in self.lists.items() for right in rights]
        if random.random() < 0.5:
            random.shuffle(self.pairs)
        self.numbered = {(str(self.lefts.index(left) + 1), right) for left, right in self.pairs}

    def _names(self, n, letter):
        random = self.random
        numbers = random.sample(range(100, 1000) if letter == "u" else range(1000, 9000), n)
        words = {"".join(random.choices("bcdfgklmz", k=3)) + f"a{letter}" for _ in range(9 * n)}
        words = random.sample(sorted(words), n)
        return random.choice(
            [
                [str(number) for number in numbers],
                [f"{letter}{number}" for number in numbers],
                words,
                [f"{word.title()} {random.choice(['Zoë', 'sp. 1', 'Roe'])}" for word in words],
                [
                    random.choice(["{}, Al", '{} 12"', "O'{}", "{} & co", "{}"]).format(w)
                    for w in words
                ],
            ]
        )
