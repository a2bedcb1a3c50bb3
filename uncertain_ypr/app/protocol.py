"""What the page's script and the server send each other, as JSON."""

from typing import Required, TypedDict

Texts = dict[str, str]  # by the key of a field


class SentDocument(TypedDict, total=False):
    """``base`` is the opened study as JSON, since a script would round a long seed."""

    base: Required[str]
    texts: Texts


class SentFile(TypedDict, total=False):
    """An upload has its ``content`` in base 64, and a paste its ``text``."""

    name: Required[str]
    content: str
    text: str


class PageRequest(TypedDict, total=False):
    """``action`` is hello, typed, or a method of :class:`.actions.Actions`. Each takes the keys that it needs."""

    action: Required[str]
    id: str
    token: str
    page: str
    kind: str  # stock or mix
    document: SentDocument
    edition: int  # counts the changes to the form
    place: str  # where the page shows the answer
    part: str  # the table that an upload is for
    files: list[SentFile]
    stock: SentDocument
    species: int | str  # a place in the mix
    gear: int | str  # a place among the gears


class FormNews(TypedDict):
    kind: str
    base: str
    html: str


class PreviewNews(TypedDict, total=False):
    """``sheets``, ``charts`` and ``notes`` are HTML."""

    faults: dict[str, list[str]]
    understood: Texts
    from_tables: list[str]
    columns: dict[str, list[tuple[str, str]]]
    sheets: dict[str, str]
    charts: str | None
    notes: str
    edition: int


class RunNews(TypedDict, total=False):
    """``state`` is none, running, done, failed or cancelled."""

    state: str
    stage: str
    share: float
    seconds_left: float | None
    time: str
    error: str
    report: str
    is_stale: bool
    is_gone: bool


class News(TypedDict, total=False):
    """The page acts on each key that is there."""

    token: str
    loss: str | None
    answered: str  # the id of a request
    place: str | None
    said: str
    refused: str
    show: FormNews
    set: Texts
    preview: PreviewNews
    job: RunNews
