import pytest

from treemass.errors import InputError
from treemass.tables.ingest import read_dataset


@pytest.fixture
def source(tmp_path):
    """Write a table, and a dataset.yaml if `yaml` is given. Return what to hand to the reader."""

    def write(content, yaml=None, *, kind="inventory", name="trees.csv", **others):
        for file, text in {name: content, **{f"{k}.csv": v for k, v in others.items()}}.items():
            (tmp_path / file).write_bytes(text if isinstance(text, bytes) else text.encode())
        if yaml is None:
            return tmp_path / name
        file = "" if yaml.startswith("file:") else f"file: {name}\n"
        (tmp_path / "dataset.yaml").write_text(f"kind: {kind}\n{file}{yaml}\n", encoding="utf-8")
        return tmp_path

    return write


@pytest.fixture
def read(source):
    def read(*args, skip=None, **options):
        return read_dataset(source(*args, **options), skip_bad_rows=skip)

    return read


@pytest.fixture
def refused(read):
    def refused(*args, **options):
        with pytest.raises(InputError) as caught:
            read(*args, **options)
        return caught.value

    return refused


@pytest.fixture
def small_chunks(monkeypatch):
    """Make a table of a few thousand rows cross as many chunks as one of millions does."""
    monkeypatch.setattr("treemass.tables.formats.decoding.FIRST_BLOCK_BYTES", 4000)
    monkeypatch.setattr("treemass.tables.formats.decoding.BLOCK_BYTES", 4000)
    monkeypatch.setattr("treemass.tables.columns.layout.CHUNK_ROWS", 400)


@pytest.fixture
def doubts(read):
    """Return the code and severity of each question, whether or not it stops the run."""

    def doubts(*args, **options):
        try:
            questions = read(*args, **options).questions
        except InputError as error:
            questions = error.questions
            assert questions, error
        return [(question.code, question.problem.severity) for question in questions]

    return doubts
