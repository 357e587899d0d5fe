import shutil
import subprocess

from tests.support import ROOT, unavailable


def test_the_browsers_numerics_pass_under_node():
    if not shutil.which("node"):
        unavailable("The JavaScript tests need `node` on the PATH.")
    files = sorted((ROOT / "tests" / "live" / "js").glob("*.test.js"))
    assert files
    done = subprocess.run(["node", "--test", *files], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
