import ast
import os
import shutil
import subprocess
import sys
from pathlib import Path

from netdesign_core import compiled

PACKAGE = Path(compiled.__file__).parent
STEP = "from netdesign_core.compiled import subroutine\n@subroutine\ndef step():\n    return {}\n"
SEARCH = """
from netdesign_core.compiled import kernel
from netdesign_core.design.kernels.step import step
@kernel
def search():
    return step()
"""
RUN = "from netdesign_core.search import search; print(search(), sum(search.stats.cache_hits.values()))"


def test_a_changed_subroutine_in_another_file_compiles_the_kernel_again(tmp_path):
    package, cache = tmp_path / "netdesign_core", tmp_path / "cache"
    (package / "design/kernels").mkdir(parents=True)
    shutil.copy(compiled.__file__, package)
    (package / "__init__.py").touch()
    (package / "search.py").write_text(SEARCH)

    def result_and_cache_hits(value):
        (package / "design/kernels/step.py").write_text(STEP.format(value))
        environment = os.environ | {"NUMBA_CACHE_DIR": str(cache)}
        words = [sys.executable, "-B", "-c", RUN]
        return subprocess.check_output(words, cwd=tmp_path, env=environment, text=True).split()

    assert [result_and_cache_hits(value) for value in (1, 1, 2)] == [["1", "0"], ["1", "1"], ["2", "0"]]
    assert len(list(cache.rglob("*.nbc"))) == 1


def test_the_key_covers_every_file_that_compiled_code_uses():
    covered = {path for pattern in compiled.KERNEL_SOURCES for path in PACKAGE.glob(pattern)}
    needed = set()
    for path in PACKAGE.rglob("*.py"):
        tree = ast.parse(text := path.read_text("utf-8"))
        if "import numba" in text or any(map(is_compiled, ast.walk(tree))):
            needed.add(path)
        homes = {
            name.asname or name.name: PACKAGE.parent / f"{node.module.replace('.', '/')}.py"
            for node in tree.body
            if isinstance(node, ast.ImportFrom) and node.module.startswith("netdesign_core")
            for name in node.names
        }
        for function in (node for node in tree.body if is_compiled(node)):
            names = (node for line in function.body for node in ast.walk(line) if isinstance(node, ast.Name))
            needed |= {homes[name.id] for name in names if name.id in homes}
    needed = set(filter(Path.exists, needed))  # The others are packages, whose modules were imported.
    assert len(needed) > 20
    assert needed - covered == set()


def is_compiled(node):
    decorators = [ast.unparse(each).partition("(")[0] for each in getattr(node, "decorator_list", [])]
    return not {"kernel", "subroutine", "inner", "implements"}.isdisjoint(decorators)


def test_the_first_kernel_does_not_change_the_table_that_other_threads_type_their_arguments_by():
    script = (
        "import netdesign_core.compiled; from numba.extending import typeof_impl;"
        "before = set(typeof_impl.registry); import numba; numba.njit(lambda: 1)();"
        "assert set(typeof_impl.registry) == before"
    )
    subprocess.run([sys.executable, "-c", script], check=True, cwd=PACKAGE.parent)
