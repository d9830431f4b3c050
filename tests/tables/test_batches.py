"""A table that spans many chunks is judged as a whole."""

import numpy as np
import pandas as pd
import pytest

from treemass.errors import InputError
from treemass.tables.batches import load_batches
from treemass.tables.dataset import save_dataset
from treemass.tables.ingest import ingest, read_dataset
from treemass.tables.origin import open_origin

N_ROWS = 2000
HEADER = "plot,plot_area_ha,census,tree,stem,species,dbh_mm\n"


def body(census="2020"):
    """Plots are scattered through the file, and a new species turns up late."""
    return "".join(
        f"P{n % 37},0.1,{census},T{n},1,s{n // 700},{100 + n % 90}\n" for n in range(N_ROWS)
    )


def read_batches(path, batch_rows=N_ROWS, **answers):
    return ingest(open_origin(path, None, answers), on_disk=True).in_batches_of(batch_rows)


def test_chunks_and_batches_change_nothing(source, request):
    extra = (
        'P1,0.1,2020,a long tag of a plant,,"two\nlines",50+60\nP99,0.2,2020,,,,\nTotal,,,,,,9\n'
    )
    path = source("A title\n" + HEADER + body() + extra)
    whole = read_dataset(path)
    request.getfixturevalue("small_chunks")
    batches = read_batches(path, batch_rows=600)
    frames = list(batches)
    assert [len(frame) for frame in frames] == [600, 600, 600, 202]
    assert batches.n_rows == N_ROWS + 2
    pd.testing.assert_frame_equal(pd.concat(frames, ignore_index=True), whole.rows)
    pd.testing.assert_frame_equal(pd.concat(batches, ignore_index=True), whole.rows)
    pd.testing.assert_frame_equal(batches.dataset.plots, whole.plots)
    pd.testing.assert_frame_equal(batches.dataset.problems, whole.problems)
    assert np.allclose(whole.rows["dbh_cm"][:N_ROWS], (100 + np.arange(N_ROWS) % 90) / 10)


@pytest.mark.usefixtures("small_chunks")
class TestAcrossChunks:
    def test_duplicate_stem(self, source):
        path = source(
            HEADER + body() + "P0,0.1,2020,T0,1,s0,50\nP0,0.1,2020,a far longer tag,1,s0,9\n"
        )
        with pytest.raises(InputError) as caught:
            read_batches(path)
        errors = caught.value.problems.query("severity == 'error'")
        assert errors[["code", "row"]].to_numpy().tolist() == [["duplicate_stem", 2002]]
        batches = read_batches(path, skip_bad_rows=True)
        assert (batches.n_rows, batches.dataset.rows_skipped) == (N_ROWS + 1, 1)

    def test_two_areas_cost_the_rows_already_read(self, source):
        batches = read_batches(
            source(HEADER + body() + "P0,0.2,2020,X,1,s,50\n"), skip_bad_rows=True
        )
        assert batches.dataset.rows_skipped == 55 + 1  # rows 0, 37, ... 1998, and the last
        assert "P0" not in set(pd.concat(batches)["plot"])

    def test_the_last_row_settles_the_dates_of_the_first(self, source):
        batches = read_batches(source(HEADER + body("1/2/2020") + "P0,0.1,2/13/2021,X,1,s,50\n"))
        assert next(iter(batches))["census"][0] == "2020-01-02"

    def test_the_last_row_can_be_ambiguous(self, source):
        with pytest.raises(InputError, match="2002") as caught:
            read_batches(source(HEADER + body() + 'P0,0.1,2020,X,1,s,"1,234"\n'))
        assert [question.code for question in caught.value.questions] == ["decimal_or_thousands"]

    def test_a_late_byte_of_windows_1252(self, source):
        path = source((HEADER + body() + "P0,0.1,2020,X,1,é,50\n").encode("cp1252"))
        assert read_dataset(path).rows["species"].iloc[-1] == "é"

    def test_an_unlabelled_total(self, source):
        total = sum(100 + n % 90 for n in range(N_ROWS))
        dataset = read_dataset(source(HEADER + body() + f",,,,,,{total}\n"))
        assert (dataset.rows_in, dataset.rows_left_out) == (N_ROWS, 1)

    def test_cells_of_several_lines(self, source):
        text = "dbh_cm,notes\r\n" + '5,"one\r\ntwo\r\nthree"\r\n' * N_ROWS
        assert read_dataset(source(text)).rows["row"].tolist() == list(range(2, N_ROWS + 2))

    def test_stored_batches_load_the_same(self, source, tmp_path):
        batches = read_batches(source(HEADER + body()), batch_rows=300)
        save_dataset(batches.dataset, tmp_path / "stored", batches)
        loaded = load_batches(tmp_path / "stored", batch_rows=300)
        assert loaded.n_rows == N_ROWS
        for stored, original in zip(loaded, batches, strict=True):
            pd.testing.assert_frame_equal(stored, original)


def test_tags_that_differ_only_in_what_is_not_hashed_are_not_duplicates(read):
    ending = "x" * 70
    assert len(read(f"tree,stem,dbh\nA{ending},1,5\nB{ending},1,5\n").rows) == 2


def test_a_column_of_all_different_values(read):
    diameters = np.linspace(5, 50, 25_000)
    frame = pd.DataFrame({"tree": np.arange(25_000), "stem": 1, "dbh_cm": diameters})
    dataset = read(frame.to_csv(index=False) + "7,1,3\n8,2,-1\n", skip=True)
    assert dataset.rows["dbh_cm"].tolist() == diameters.tolist()
    assert dataset.rows_skipped == 2
