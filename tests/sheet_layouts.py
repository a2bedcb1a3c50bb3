"""One known sample of lengths, written in a random layout."""

import csv
import io
from dataclasses import dataclass

import numpy as np
import openpyxl

UNKNOWN = ["Pikkus", "LONG H (cm)", "Boy", "Kalade arv", "Urefu", "Chiều dài", "X1a", "Zeta", "Aasta", "Idadi"]
LENGTH = ["Length", "TL (cm)", "Talla (cm)", "Longitud total", "Comprimento_cm", "Taille", "Panjang total (cm)", "LT"]
COUNT = ["n", "Frequency", "Nº de individuos", "Frequência", "Effectif", "Jumlah (ekor)", "CatchNo"]
YEAR = ["Year", "Año", "Ano", "Année", "Tahun"]
TOTAL = ["Total", "Total general", "Total geral", "Somme", "Jumlah", "Kokku", "Jumla", "TOTAL:", ""]
TITLES = [["Catch at length, north coast"], ["Table 3"], ["Muestreo 2020-2024"], ["Species:", "Genus alba"], ["Ikan"]]
NOTES = [["Source: port sampling"], ["Fuente: informe anual, 2024"], ["* provisional"], ["Note", "gear changed"]]
MONTHS = [["Jan", "May", "Aug"], ["ene", "may", "ago"], ["janv.", "mai", "août"], ["Januari", "Mei", "Agustus"]]


@dataclass
class Truth:
    """``counts`` has a row for each year, and a column for each class between the ``edges``."""

    edges: np.ndarray
    years: list[int]
    counts: np.ndarray


def truth(rng):
    width, n_classes = rng.choice([0.5, 1, 2, 5]), rng.integers(12, 32)
    edges = width * (rng.integers(1, 12) + np.arange(n_classes + 1))
    years = list(range(2025 - rng.integers(1, 9), 2025))
    x = np.linspace(0, 1, n_classes)
    shapes = [np.exp(-0.5 * ((x - rng.uniform(0.35, 0.55)) / rng.uniform(0.1, 0.16)) ** 2) for _ in years]
    return Truth(edges, years, np.array([rng.multinomial(rng.integers(80, 400), p / p.sum()) for p in shapes]))


class Writer:
    def __init__(self, rng, sample):
        self.rng, self.sample = rng, sample
        self.delimiter = self.pick([",", ",", ";", "\t", "|", "xlsx"])
        self.mark = "," if self.delimiter in ";\t" and self.chance(0.5) else "."
        self.zero = self.pick(["0", "0", "", "NA", "-"])
        self.unknown = [str(word) for word in rng.permutation(UNKNOWN)]
        self.order = self.pick([np.arange(len(sample.years)), np.arange(len(sample.years))[::-1]])
        if self.chance(0.3):
            self.order = rng.permutation(self.order)
        month = self.pick(MONTHS)[rng.integers(3)]
        self.year = self.pick(
            [*["{}"] * 5, "X{}", "{}-03-15", "15/03/{}", "3/15/{}", month + "-{}", f"15 {month} {{}}"]
        ).format
        self.range = self.pick([None, None, "{}-{}", "{} – {}", "{} a {}"])

    def pick(self, choices):
        return choices[self.rng.integers(len(choices))]

    def chance(self, p):
        return self.rng.random() < p

    def number(self, x):
        return f"{x:g}".replace(".", self.mark)

    def count(self, n):
        return str(n) if n else self.zero

    def name(self, known, *also):
        return self.unknown.pop() if self.chance(0.4) else self.pick([*known, *also])

    @property
    def classes(self):
        low, high = self.sample.edges[:-1], self.sample.edges[1:]
        if self.range:
            return [self.range.format(self.number(a), self.number(b)) for a, b in zip(low, high, strict=True)]
        return [self.number(x) for x in (low + high) / 2]

    def matrix(self, corner, heads, labels, counts):
        label = self.pick(TOTAL)
        header = [corner, *heads]
        rows = [[name, *map(self.count, row)] for name, row in zip(labels, counts, strict=True)]
        if self.chance(0.4) and len(rows) > 1:
            rows.append([label, *map(str, counts.sum(axis=0))])
            counts = np.vstack([counts, counts.sum(axis=0)])
        if self.chance(0.4) and len(heads) > 1:
            header.append(label)
            rows = [[*row, str(total)] for row, total in zip(rows, counts.sum(axis=1), strict=True)]
        if self.chance(0.15):
            header.append(self.pick(["Notes", "Keterangan", self.unknown.pop()]))
            rows = [[*row, self.pick(["", "", "", "checked twice", "2 boats only"])] for row in rows]
        return [header, *rows]

    def down(self):
        heads = [self.year(self.sample.years[i]) for i in self.order]
        step = -1 if self.chance(0.1) else 1
        corner = self.name(LENGTH, "", "Year")
        return self.matrix(corner, heads, self.classes[::step], self.sample.counts[self.order].T[::step])

    def across(self):
        labels = [self.year(self.sample.years[i]) for i in self.order]
        prefix = "" if self.range or self.mark == "," else self.pick(["", "", "", "X", "L", "len_"])
        heads = [prefix + label for label in self.classes]
        return self.matrix(self.name(YEAR, "", "Length"), heads, labels, self.sample.counts[self.order])

    def columns(self, header, rows):
        places = self.rng.permutation(len(header)) if self.chance(0.3) else range(len(header))
        return [[row[i] for i in places] for row in (header, *rows)]

    def long(self):
        sample, classes = self.sample, self.classes
        cells = [(i, j) for i in self.order for j in range(len(classes))]
        if self.chance(0.3):
            cells.sort(key=lambda cell: cell[1])
        if self.chance(0.4):
            cells = [cell for cell in cells if sample.counts[cell]]
        rows = [[self.year(sample.years[i]), classes[j], self.count(sample.counts[i, j])] for i, j in cells]
        if self.chance(0.3):
            rows.append([self.pick(TOTAL), "", str(sample.counts.sum())])
        count = self.pick(["Arv", "Idadi", "Sayı"]) if self.chance(0.4) else self.pick(COUNT)
        year = self.pick(["Aasta", "Mwaka"]) if self.chance(0.4) else self.pick(YEAR)
        return self.columns([year, self.pick(["Pikkus", "Urefu", *LENGTH]), count], rows)

    def fish(self, i):
        return [str(x) for x in self.rng.permutation(np.repeat(self.classes, self.sample.counts[i]))]

    def one_a_row(self):
        rows = [[self.year(self.sample.years[i]), length] for i in self.order for length in self.fish(i)]
        header = [self.pick(["Aasta", *YEAR]), self.name(LENGTH)]
        if self.chance(0.4):
            header, rows = [self.pick(["No", "id", "", "Nº"]), *header], [[str(n), *x] for n, x in enumerate(rows, 1)]
        if self.chance(0.4):
            header, rows = [*header, "Sexo"], [[*row, self.pick(["M", "H"])] for row in rows]
        return self.columns(header, rows)

    def ragged(self):
        columns = [self.fish(i) for i in self.order]
        blank = self.pick(["", "NA"])
        rows = [[x[row] if row < len(x) else blank for x in columns] for row in range(max(map(len, columns)))]
        return [[self.year(self.sample.years[i]) for i in self.order], *rows]

    def rows(self):
        rows = self.pick([self.down, self.down, self.across, self.across, self.long, self.one_a_row, self.ragged])()
        if self.chance(0.4):
            rows = [self.pick(TITLES), *[[]] * self.chance(0.5), *rows]
        if self.chance(0.3):
            rows += [*[[]] * self.chance(0.5), self.pick(NOTES)]
        return rows

    def content(self):
        rows = self.rows()
        if self.delimiter == "xlsx":
            book, file = openpyxl.Workbook(), io.BytesIO()
            for row in rows:
                book.active.append([float(x) if x.replace(".", "", 1).isdecimal() else x or None for x in row])
            book.save(file)
            return file.getvalue()
        if self.chance(0.5):  # as a spreadsheet saves it
            rows = [row + [""] * (max(map(len, rows)) - len(row)) for row in rows]
        text = io.StringIO()
        csv.writer(text, delimiter=self.delimiter, lineterminator=self.pick(["\n", "\r\n"])).writerows(rows)
        return text.getvalue().encode(self.pick(["utf-8", "utf-8", "utf-8-sig", "utf-16"]))


def random_sheet(seed):
    rng = np.random.default_rng(seed)
    sample = truth(rng)
    return sample, Writer(rng, sample).content()


def is_read_rightly(found, sample):
    """The same counts by class and year, with the last year chosen."""
    if list(found.by_sample) != list(map(str, sample.years)) or found.chosen != [str(sample.years[-1])]:
        return False
    for counts, expected in zip(found.by_sample.values(), sample.counts, strict=True):
        limits = zip(found.edges.tolist(), found.edges[1:].tolist(), counts, strict=False)
        wanted = zip(sample.edges.tolist(), sample.edges[1:].tolist(), expected, strict=False)
        if [x for x in limits if x[2]] != [x for x in wanted if x[2]]:
            return False
    return True
