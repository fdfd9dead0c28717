"""The shape of the project: imports, docs and the wheel."""

import doctest
import os
import re
import shutil
import socket
import subprocess
import sys
from importlib import import_module
from inspect import getdoc, isfunction, ismodule, signature, unwrap
from pkgutil import walk_packages

import pytest

import backhaul_core
import layouts
from backhaul_core.cli import main
from backhaul_core.scenario import Scenario
from tools import parameters_page, reply_types, validation_page
from tools.client import Client
from tools.cluster import RedisServer, job_worker, wait_until, web_workers
from tools.dashboard import FROM_CHECKOUT, ROOT, serving


@pytest.mark.parametrize(
    ("page", "write"),
    [
        (parameters_page.PAGE, parameters_page.parameters_page),
        (reply_types.PAGE, reply_types.reply_types),
        (validation_page.PAGE, validation_page.validation_page),
    ],
)
def test_a_generated_page_is_current(page, write):
    assert page.read_text(encoding="utf-8") == write(), "run `make docs`"


def test_the_readme_example_runs(capsys):
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    exec(re.search(r"```python\n(.*?)```", readme, re.DOTALL).group(1))
    assert capsys.readouterr().out.startswith("True")


@pytest.mark.parametrize(("page", "count"), [("docs/plan-example.md", 3), ("README.md", 1)])
def test_a_worked_plan_prints_what_the_manual_says(tmp_path, monkeypatch, capsys, page, count):
    monkeypatch.chdir(shutil.copytree(ROOT / "docs" / "example", tmp_path / "example"))
    manual = (ROOT / page).read_text(encoding="utf-8")
    steps = re.findall(r"```sh\nbackhaul (.*?)\n```\s+```text\n(.*?)\n```", manual, re.DOTALL)
    assert len(steps) == count
    for command, excerpts in steps:
        main(command.split())
        printed = capsys.readouterr().out
        assert [line for line in excerpts.splitlines() if line not in printed] == []


@pytest.mark.slow
def test_a_port_in_use_is_reported_in_one_line():
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = str(taken.getsockname()[1])
        run = subprocess.run([*FROM_CHECKOUT, "--port", port], capture_output=True, text=True)
    assert run.returncode == 2
    (line,) = run.stderr.splitlines()
    assert f"cannot serve on 127.0.0.1:{port}" in line


@pytest.mark.slow
def test_the_wheel_works_outside_the_checkout(tmp_path):
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path]
    subprocess.run(build, cwd=ROOT, check=True, capture_output=True)
    site = tmp_path / "site"
    install = [sys.executable, "-m", "pip", "install", "--no-deps", "--no-index", "--target", site]
    subprocess.run([*install, *tmp_path.glob("*.whl")], check=True, capture_output=True)
    assert not {"app.py", "assets", "layouts", "callbacks"} & {path.name for path in site.iterdir()}

    elsewhere = {"cwd": tmp_path, "env": os.environ | {"PYTHONPATH": str(site)}}
    report = subprocess.check_output([site / "bin" / "backhaul", "evaluate"], **elsewhere)
    assert b"7.13 bit/s/Hz" in report
    subprocess.run([site / "bin" / "backhaul", "export"], check=True, **elsewhere)
    assert "7.13 bit/s/Hz" in next(tmp_path.glob("*-report.html")).read_text(encoding="utf-8")
    with serving([site / "bin" / "backhaul-dashboard"], **elsewhere) as address:
        client = Client(address)
        index = client.fetch("")[1].decode()
        for pattern in ("*.js", "*.css", "*.svg"):
            for asset in (ROOT / "assets").rglob(pattern):
                path = asset.relative_to(ROOT).as_posix()
                assert path in index
                assert client.fetch(path)[1] == asset.read_bytes()

    with RedisServer() as redis:
        settings = {"PYTHONPATH": str(site), "BACKHAUL_REDIS_URL": redis.url}
        installed = {"settings": settings, "module": "backhaul_dashboard", "cwd": tmp_path}
        with job_worker(**installed), web_workers(**installed) as address:
            wait_until(lambda: Client(address).health()["status"] == "ok", "the worker")
            assert Client(address).ask()["page"]["verdict"]["figures"][0][0] == "7.13"


def test_every_link_in_the_manual_leads_somewhere():
    links = [
        (page, *target.partition("#")[::2])
        for page in (ROOT / "README.md", *(ROOT / "docs").glob("*.md"))
        for target in re.findall(r"\]\((?!https:)([^)]+)\)", page.read_text(encoding="utf-8"))
    ]
    assert len(links) > 30
    for page, name, anchor in links:
        target = page.parent / (name or page.name)
        assert target.exists(), (page.name, name)
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            anchors = [re.sub(r"[^\w -]", "", each).lower().replace(" ", "-") for each in titles]
            assert anchor in anchors, (page.name, name, anchor)


def test_the_core_has_at_most_six_loose_modules():
    assert len(list((ROOT / "backhaul_core").glob("*.py"))) <= 6


def test_layouts_import_no_function_that_computes_results():
    computing = re.compile(r"backhaul_core\.(search|pointing|analysis(?!\.outage_text))")
    modules = [import_module(each.name) for each in walk_packages(layouts.__path__, "layouts.")]
    assert len(modules) > 25
    assert [
        (module.__name__, name)
        for module in modules
        for name, value in vars(module).items()
        if (ismodule(value) and computing.match(value.__name__))
        or (isfunction(unwrap(value)) and computing.match(value.__module__))
    ] == []


def test_importing_the_app_leaves_the_process_alone():
    program = """
import ctypes, gc, multiprocess
loaded = []
ctypes.CDLL.mallopt = lambda *arguments: loaded.append(arguments)
import app
print(gc.isenabled(), gc.get_freeze_count(), multiprocess.get_start_method(True), loaded)
"""
    assert subprocess.check_output([sys.executable, "-c", program], cwd=ROOT) == b"True 0 None []\n"


@pytest.mark.parametrize("name", sorted(set(backhaul_core.__all__) - {"ScenarioError"}))
def test_a_public_docstring_names_every_argument_and_its_examples_hold(name):
    public = getattr(backhaul_core, name)
    documented = re.findall(r"^(\w[\w, ]*) : ", getdoc(public), re.MULTILINE)
    assert documented
    if isfunction(public):
        assert list(signature(public).parameters) == documented
    for example in doctest.DocTestFinder(recurse=False).find(public, globs=vars(backhaul_core)):
        assert doctest.DocTestRunner().run(example).failed == 0


def test_the_papers_figures_go_by_their_printed_numbers(page_of):
    figure = page_of(Scenario(), page="learn", options={"view": "figures", "figure": "xm3"})
    assert "Fig. 7 of" in figure["figure"]["source"]
    titles = [choice["title"] for choice in figure["view"]["controls"][0]["choices"]]
    assert [title.split(":")[0] for title in titles] == [
        *(f"Fig. {number}" for number in range(4, 13)),
        "Table III",
        "Table IV",
    ]
