import os
import re
import subprocess
import sys

import pytest
from streamlit import config
from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager

from netdesign_core import compiled
from netdesign_core.charts import network
from netdesign_core.cli import main
from netdesign_core.resources import APP_FOLDER
from pages.shared.start import background
from tests.pages.visits import click, text, upload, visit


def test_an_upload_is_freed_once_it_is_read(monkeypatch):
    stores, add = [], MemoryUploadedFileManager.add_file

    def spy(store, *args, **options):
        stores.append(store)
        return add(store, *args, **options)

    monkeypatch.setattr(MemoryUploadedFileManager, "add_file", spy)
    app = upload(visit("design"), "upload your own", "ring.csv", "from,to\na,b\nb,c\nc,d\nd,e\ne,f\nf,a\n")
    assert "ring.csv" in text(app)
    assert stores
    assert not any(files for store in stores for files in store.file_storage.values())


def test_visitors_who_follow_one_link_share_its_picture(monkeypatch):
    made, draw = [], network.network_picture
    monkeypatch.setattr(
        network, "network_picture", lambda *args, **looks: made.append(1) or draw(*args, **looks)
    )
    first, second, other = (
        visit(network="karate", seed=seed).get("plotly_chart")[0].proto.spec for seed in ("71", "71", "72")
    )
    assert len(made) == 2
    assert first == second != other


def test_the_code_is_shown_for_both_shells():
    app = click(visit("design", network="karate"), "Show the code")
    assert [code.language for code in app.code] == ["python", "bash", "powershell"]


def test_the_command_loads_no_numerical_library_before_it_starts_the_server():
    script = (
        "import os, subprocess, sys; from netdesign_core.cli import main;"
        "os.execv = subprocess.call = lambda *_: sys.exit(3 + ('numpy' in sys.modules));"
        "main(['--port', '8000'])"
    )
    assert subprocess.run([sys.executable, "-c", script], cwd=APP_FOLDER).returncode == 3


def test_every_setting_reaches_the_server_unless_the_user_has_set_it(monkeypatch):
    monkeypatch.setattr(os, "environ", {"STREAMLIT_SERVER_MAX_UPLOAD_SIZE": "5"})
    monkeypatch.setattr(os, "execv", lambda *_: None)
    monkeypatch.setattr(subprocess, "call", lambda _: 0)
    main([])
    assert set(os.environ) <= {option.env_var for option in config.get_config_options().values()}
    assert os.environ["STREAMLIT_BROWSER_GATHER_USAGE_STATS"] == "false"
    assert os.environ["STREAMLIT_THEME_DARK_PRIMARY_COLOR"] == "#1A9C8C"
    assert os.environ["STREAMLIT_SERVER_MAX_UPLOAD_SIZE"] == "5"


@pytest.fixture
def mark(monkeypatch, tmp_path):
    monkeypatch.delenv("NETDESIGN_COMPILE_AHEAD")
    monkeypatch.setattr(background, "_first_call", background.threading.Lock())
    monkeypatch.setattr(background, "_process", None)
    monkeypatch.setattr(background, "completion_mark", lambda: tmp_path / "mark")
    return tmp_path / "mark"


def test_the_compiler_runs_at_low_priority_and_ends_with_the_server(mark):
    background.start()
    process = background._process
    assert background.is_running()
    if os.name == "posix":
        assert os.getpriority(os.PRIO_PROCESS, process.pid) == 19
    process.stdin.close()  # As the system does when the server ends.
    assert process.wait(120) == 0
    assert not mark.exists()


def test_a_later_start_compiles_nothing(mark):
    mark.touch()
    background.start()
    assert background._process is None


def test_a_new_numba_means_compiling_again(monkeypatch):
    before = compiled.completion_mark()
    assert before == compiled.completion_mark()
    monkeypatch.setattr(compiled.numba, "__version__", "99")
    assert compiled.completion_mark() != before


def test_the_rest_is_compiled_only_once_the_first_page_is_made(mark, monkeypatch):
    launched = []
    monkeypatch.setenv("NETDESIGN_THREADS", "2")
    monkeypatch.setattr(background, "_launch", lambda arguments, _: launched.append(arguments))
    with background.first_page_first():
        background.start()  # As each page does.
        assert launched == [[]]
    assert launched == [[], [str(mark)]]


@pytest.mark.parametrize(
    "lose",
    [
        lambda patch: patch.delattr(MemoryUploadedFileManager, "remove_file"),
        lambda patch: patch.delattr("streamlit.runtime.scriptrunner.get_script_run_ctx"),
    ],
)
def test_an_upload_is_read_without_streamlits_private_parts(monkeypatch, lose):
    app = visit("design", network="karate")
    lose(monkeypatch)
    assert "ring.csv" in text(upload(app, "upload your own", "ring.csv", "from,to\na,b\nb,c\nc,d\nd,a\n"))


def test_no_page_needs_a_private_module_of_streamlit_to_load():
    sources = [APP_FOLDER / "app.py", *(APP_FOLDER / "pages").rglob("*.py")]
    imports = r"(?m)^(?:from|import) (streamlit\.[\w.]+)"
    modules = {name for path in sources for name in re.findall(imports, path.read_text("utf-8"))}
    assert modules <= {
        "streamlit.delta_generator"
    }  # Its documentation gives that as the type of a container.
