import io
import pickle

import numpy as np
import pandas as pd
import pytest
from PIL import Image

from workbench import WorkbenchError, projector
from workbench.projector.sprites import read_sprites

SQUARE = "1\t0\n0.9\t0.1\n0\t1\n-1\t0\n"


@pytest.fixture
def read(tmp_path):
    def read(vectors, metadata=None, name="v.tsv", metadata_name="m.tsv", **options):
        for file, content in ((name, vectors), (metadata_name, metadata)):
            if content is not None:
                data = content if isinstance(content, bytes) else content.encode()
                (tmp_path / file).write_bytes(data)
        described = None if metadata is None else tmp_path / metadata_name
        return projector.read_vectors(tmp_path / name, metadata=described, **options)

    return read


def npy(array):
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()


def labels(vectors):
    return vectors.labels(np.arange(len(vectors)))


def test_the_public_surface_is_one_function():
    assert projector.__all__ == ["read_vectors"]


def test_glove_gives_the_published_neighbours_and_keeps_every_word(reference_data):
    path = reference_data / "embeddings" / "glove_25d.txt"
    vectors = projector.read_vectors(path)
    found = vectors.neighbors("monday", k=5)
    assert list(found.columns) == ["label", "distance"]
    assert found["label"].tolist()[:4] == ["wednesday", "thursday", "tuesday", "friday"]
    lines = path.read_text(encoding="utf-8").rstrip("\n").split("\n")
    assert labels(vectors) == [line.split(" ")[0] for line in lines]
    assert len(vectors.neighbors("null", k=3)) == len(vectors.neighbors("na", k=3)) == 3


def test_one_column_of_metadata_has_no_header_and_stays_text(read):
    vectors = read(SQUARE, 'null\nNA\n"quoted\n007\n')
    assert labels(vectors) == ["null", "NA", '"quoted', "007"]
    assert vectors.neighbors("null", k=1)["label"].tolist() == ["NA"]


def test_a_blank_label_keeps_its_place(read):
    assert labels(read(SQUARE, "a\n\nc\nd")) == ["a", "", "c", "d"]


def test_several_columns_have_a_header_and_the_words_label_the_points(read):
    vectors = read(SQUARE, "n\tword\tword\r\n1\ta\tw\r\n2\tb\tx\r\n3\tc\ty\r\n4\td\tz\r\n")
    assert list(vectors.metadata.columns) == ["point", "n", "word", "word (2)"]
    assert labels(vectors) == list("abcd")
    assert "made unique" in vectors.notes[-1]


@pytest.mark.parametrize(
    "content",
    [
        "the 1 2\n, 3 4.5\n2001 5 6\n",
        "3 2\nthe 1 2 \n, 3 4.5 \n2001 5 6 \n",
        "the\t1.0\t2\t\r\n,\t3\t4.5\t\r\n\r\n2001\t5\t6\t\r\n",
        "\ufeffthe 1 2\n, 3 4.5\n2001 5 6",
        "the 1 2\n, 3 4.5\n2001 5 6\n".encode("utf-16"),
    ],
    ids=["glove", "word2vec", "tabs", "byte-order mark", "utf-16"],
)
def test_labelled_text(read, content):
    vectors = read(content, name="v.txt")
    assert labels(vectors) == ["the", ",", "2001"]
    assert vectors.values.tolist() == [[1, 2], [3, 4.5], [5, 6]]


def test_numbers_are_labels_only_in_a_labelled_layout(read):
    assert labels(read("2 2\n7 1 2\n9 3 4\n", name="v.txt")) == ["7", "9"]
    assert labels(read("7 0.1 0.2\n9 0.3 0.4\n", name="v.txt")) == ["7", "9"]
    assert read("0.7 0.1\n0.9 0.3\n", name="v.txt").values.shape == (2, 2)
    assert read("7\t0.1\t0.2\n9\t0.3\t0.4\n").values.shape == (2, 3)


def test_labels_in_another_encoding_are_read_with_a_note(read):
    vectors = read("café 1 2\nthé 3 4\n".encode("cp1252"), name="v.txt")
    assert labels(vectors) == ["café", "thé"]
    assert "Windows-1252" in vectors.notes[-1]


@pytest.mark.parametrize("dtype", ["<f4", ">f8", "<f2", "i2"])
def test_npy(read, dtype):
    array = np.asfortranarray([[1, 2], [3, 4], [5, 7]], dtype=dtype)
    vectors = read(npy(array), "a\nb\nc\n", name="v.npy")
    assert vectors.values.tolist() == [[1, 2], [3, 4], [5, 7]]
    assert vectors.neighbors("c", k=1, metric="euclidean").values.tolist() == [["b", 13**0.5]]


def test_a_pickle_is_never_run(read, tmp_path):
    class Trap:
        def __reduce__(self):
            return (tmp_path / "ran").touch, ()

    with pytest.raises(WorkbenchError, match="pickled"):
        read(npy(np.array([[Trap()], [Trap()]])), name="v.npy")
    with pytest.raises(WorkbenchError, match=r"not a \.npy file"):
        read(pickle.dumps(Trap()), name="v.npy")
    assert not (tmp_path / "ran").exists()


TABLE = "name,height,mass\nann,1.5,50.5\nbob,1.9,90.5\ncy,,70.5\ndee,1.6,58.5\n"


def test_a_table_names_its_blanks_and_drops_them_only_when_asked(read):
    with pytest.raises(WorkbenchError, match=r"NaN.*'height'.*row 4"):
        read(TABLE, name="t.csv")
    vectors = read(TABLE, name="t.csv", skip_incomplete=True, standardize=True)
    raw = pd.DataFrame([[1.5, 50.5], [1.9, 90.5], [1.6, 58.5]])
    np.testing.assert_allclose(vectors.values, (raw - raw.mean()) / raw.std())
    assert labels(vectors) == ["ann", "bob", "dee"]
    assert vectors.metadata["row"].tolist() == [2, 3, 5]
    assert any("1 of 4 rows" in note for note in vectors.notes)
    assert read(TABLE, name="t.csv", columns=["mass"]).values.shape == (4, 1)


def test_metadata_follows_the_rows_of_a_table_that_are_left(read):
    assert labels(read(TABLE, "a\nb\nc\nd\n", name="t.csv", skip_incomplete=True)) == list("abd")


@pytest.mark.parametrize("header", ["word\tx\ty", "word\t0\t1", "\t0\t1"])
def test_a_header_is_not_a_vector(read, header):
    vectors = read(f"{header}\nup\t0.5\t1.5\ndown\t0.25\t2.5\nleft\t0.75\t3.5\n")
    assert vectors.values.tolist() == [[0.5, 1.5], [0.25, 2.5], [0.75, 3.5]]


@pytest.mark.parametrize(
    ("vectors", "metadata", "name", "message"),
    [
        (SQUARE, "a\nb\n", "v.tsv", "4 vectors but 2 rows"),
        (SQUARE, "word\na\nb\nc\nd\n", "v.tsv", "must have no header"),
        (SQUARE, "a\t1\nb\t2\nc\t3\nd\t4\n", "v.tsv", "must start with a header"),
        (SQUARE, "w\tn\na\t1\nb\nc\t3\nd\t4\n", "v.tsv", "m.tsv differ in length: line 3 has 1"),
        ("a 1 2\nb 3 4\n", "x\ny\nz\n", "v.txt", "2 vectors but 3 rows"),
        ("1\t2\n3\t4\n5\t6\t7\n", None, "v.tsv", "line 3 has 3 fields"),
        ("a 1 2\nb 3\n", None, "v.txt", "line 2 has 2 fields"),
        ("a 1 2\nb nan 4\n", None, "v.txt", r"NaN.*'b'"),
        ("1\t2\ninf\t4\n", None, "v.tsv", "infinite values, in point '2'"),
        ("1\t2\t3\n4\t\t6\n", None, "v.tsv", "Line 2 .* an empty cell"),
        ("1\t2\nx3\t4\n5\t6\n", None, "v.tsv", "Line 2 .* 'x3'"),
        ("1\t2\n1e200\t4\n", None, "v.tsv", "Rescale"),
        ("5 2\na 1 2\nb 3 4\n", None, "v.txt", "announces 5 vectors"),
        (b"2 3\na \x01\xff \x80\x3f\nb", None, "v.bin", "binary"),
        ("a 1 2\n", None, "v.txt", "Too few points"),
        ("\n\n", None, "v.txt", "empty"),
        (npy(np.ones(4)), None, "v.npy", "two axes"),
        (npy(np.ones((4, 0))), None, "v.npy", "no numbers"),
        (npy(np.ones((4, 2), complex)), None, "v.npy", "not real numbers"),
        (npy(np.ones((4, 2)))[:-5], None, "v.npy", "cut short"),
        (b"x", None, "v.pt", "not opened"),
        ("a,b\n1.5,\n,2.5\n3.5,\n", None, "t.csv", "emptiest columns"),
        ("a,b\nx,y\nz,w\n", None, "t.csv", "number column"),
        (None, None, "absent.tsv", "Cannot read"),
    ],
    ids=lambda value: value if isinstance(value, str) and "\n" not in value else "",
)
def test_bad_input_names_its_cause(read, vectors, metadata, name, message):
    with pytest.raises(WorkbenchError, match=message):
        read(vectors, metadata, name=name)


@pytest.mark.parametrize("variable", ["POINTS", "VALUES"])
def test_limits_come_from_the_environment(read, monkeypatch, variable):
    monkeypatch.setenv(f"WORKBENCH_PROJECTOR_MAX_{variable}", "3")
    for content, name in (SQUARE, "v.tsv"), (npy(np.ones((4, 2))), "v.npy"):
        with pytest.raises(WorkbenchError, match=f"WORKBENCH_PROJECTOR_MAX_{variable}"):
            read(content, name=name)


def sheet(pixels):
    file = io.BytesIO()
    Image.fromarray(np.asarray(pixels, dtype=np.uint8)).save(file, "PNG")
    return file.getvalue()


def test_a_sprite_sheet_is_a_square_grid_and_large_cells_shrink_in_place():
    shades = np.arange(9).reshape(3, 3) * 20
    sprites = read_sprites(sheet(np.kron(shades, np.ones((64, 128)))), points=5)
    assert (sprites.cell_width, sprites.cell_height) == (64, 32)
    red = np.asarray(Image.open(io.BytesIO(sprites.png)))[..., 0]
    np.testing.assert_array_equal(red, np.kron(shades[:2], np.ones((32, 64))))


def test_bad_sprite_sheets(monkeypatch):
    strip = sheet(np.zeros((10, 40)))
    assert read_sprites(strip, 4, (10, 10)).cell_width == 10
    with pytest.raises(WorkbenchError, match=r"holds 4 thumbnails .* 5 points"):
        read_sprites(strip, 5, (10, 10))
    with pytest.raises(WorkbenchError, match="not a grid of 3 × 3"):
        read_sprites(strip, 5)
    with pytest.raises(WorkbenchError, match="not a PNG"):
        read_sprites(b"<svg/>", 4)
    monkeypatch.setenv("WORKBENCH_PROJECTOR_MAX_SPRITE_PIXELS", "399")
    with pytest.raises(WorkbenchError, match="399 pixels"):
        read_sprites(strip, 4)
