from peripaton.kernel.outputs import Outbox, OutputPiece


def test_output_that_keeps_changing_streams_is_whole_and_in_few_messages():
    sent = []
    outbox = Outbox(lambda kind, content: sent.append(content))
    for number in range(9_000):
        outbox.add(OutputPiece("stderr" if number % 2 else "stdout", f"{number}\n"))
        if number % 3_000 == 2_999:
            outbox.send()
    assert "".join(each["text"] for each in sent).split() == [str(n) for n in range(9_000)]
    assert [each["name"] for each in sent[:3]] == ["stdout", "stderr", "stdout"]
    assert len(sent) == 503
