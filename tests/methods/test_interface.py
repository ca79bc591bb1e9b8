from dataclasses import dataclass

from tests.support.cli import FLAGSHIP, close
from thermoscore.core.named import NamedPath
from thermoscore.methods.base import Addition, Method
from thermoscore.models.base import Output
from thermoscore.pipeline.options import Options
from thermoscore.workflows.run import run


@dataclass(frozen=True)
class Doubling(Method):
    added_models = ("double",)

    def apply(self, data):
        return {
            satellite.name: Addition({"double": Output(2 * satellite.comparison.models["jb2008"], "Twice JB2008")})
            for satellite in data.scored
        }


def test_a_new_method_needs_nothing_but_its_class():
    options = Options(models=(NamedPath("jb2008"),), formats=("html",), jobs=1, method=Doubling())
    (finished,) = run([FLAGSHIP], options).finished
    (part,) = finished.result.satellites
    assert part.headline("double", "mean_oc").value == close(part.headline("jb2008", "mean_oc").value / 2)
    assert "Twice JB2008" in finished.paths[0].read_text()
