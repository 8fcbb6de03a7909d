"""The gallery's pictures show what its configs give today. `make gallery` prints them again."""

import pytest
from PIL import Image

from docs.examples import gallery

ENTRIES = list(gallery.entries())


@pytest.mark.parametrize("entry", ENTRIES, ids=lambda entry: entry.picture.stem)
def test_a_picture_is_current(entry, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "86400")  # The date must not count.
    assert entry.picture.is_file(), "the picture is missing; run `make gallery`"
    with Image.open(entry.picture) as picture:
        recorded = picture.info.get(gallery.DIGEST)
    assert recorded == gallery.digest(entry.page()), "the picture is stale; run `make gallery`"


def test_every_picture_has_an_entry():
    assert set(gallery.FOLDER.glob("*.png")) <= {entry.picture for entry in ENTRIES}
