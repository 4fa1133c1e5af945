"""Getting the kernels ready in the background."""

from jamlab.core import warmup
from jamlab.core.models import MODELS


def test_a_model_that_comes_to_be_wanted_jumps_the_queue(monkeypatch, tmp_path):
    readied = []
    monkeypatch.setattr(warmup, "_ready", lambda sample: readied.append(sample.name))
    monkeypatch.setattr(warmup, "cache_folder", lambda: tmp_path)
    monkeypatch.setattr(warmup.gc, "freeze", lambda: None)
    (tmp_path / "all-compiled").touch()
    warmup.Warmup(lambda: ["kk"] if readied else ["bml"]).run()
    assert readied[:3] == ["bml", "kk", "rule184"]
    assert set(readied) == {model.name for model in MODELS}
