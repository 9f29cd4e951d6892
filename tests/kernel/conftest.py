from typing import NamedTuple

import pytest
from jupyter_client import KernelManager

from tests.support import ROOT, cli

SECONDS = 60


class Ran(NamedTuple):
    reply: dict
    messages: list

    def of(self, kind):
        return [each["content"] for each in self.messages if each["msg_type"] == kind]

    def stream(self, name):
        return "".join(each["text"] for each in self.of("stream") if each["name"] == name)

    def shown(self, mime):
        return "\n".join(each["data"].get(mime, "") for each in self.of("display_data"))

    @property
    def values(self):
        return [each["data"]["text/plain"] for each in self.of("execute_result")]


class RunningKernel:
    def __init__(self, manager):
        self.manager, self.client = manager, manager.client()

    def run(self, code, *, on_output=lambda message: None, answers=None, **options):
        messages = []

        def keep(message):
            messages.append(message)
            on_output(message)

        def answer(request):
            self.client.input(answers.pop(0))

        reply = self.client.execute_interactive(
            code,
            output_hook=keep,
            allow_stdin=answers is not None,
            stdin_hook=answer,
            stop_on_error=False,
            timeout=SECONDS,
            **options,
        )
        return Ran(reply["content"], messages)

    def ask(self, request, *arguments):
        getattr(self.client, request)(*arguments)
        return self.client.get_shell_msg(timeout=SECONDS)["content"]


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """Registers the kernel in a private folder. Its low limits make the runaway cells quick."""
    prefix = tmp_path_factory.mktemp("jupyter")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("JUPYTER_PATH", str(prefix / "share/jupyter"))
        patch.setenv("PYTHONPATH", str(ROOT))
        for name in ("JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"):
            patch.setenv(name, str(prefix))
        limits = ["--max-depth", 5_000, "--max-output", 500, "--max-memory", 200]
        assert cli("kernel", "install", "--prefix", prefix, *limits).status == 0
        yield prefix


@pytest.fixture(scope="module")
def running(installed):
    (installed / "random.py").write_text("raise SystemExit('the notebook hid a module')")
    manager = KernelManager(kernel_name="peripaton", ip="127.0.0.1")
    manager.start_kernel(cwd=installed)
    kernel = RunningKernel(manager)
    try:
        kernel.client.start_channels()
        kernel.client.wait_for_ready(SECONDS)
        yield kernel
    finally:
        kernel.client.stop_channels()
        manager.shutdown_kernel(now=True)


@pytest.fixture
def kernel(running):
    running.run(":reset\n:language peripaton")
    return running
