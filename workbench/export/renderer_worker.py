"""The script that `renderer` starts. It imports nothing of ours, so it starts quickly."""

import os
import pickle
import sys

import vl_convert


def main() -> None:
    # Whatever the library prints must not get among the answers.
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    requests = os.fdopen(sys.stdin.fileno(), "rb")
    while requests.peek(1):
        function, text, options = pickle.load(requests)
        try:
            answer = getattr(vl_convert, function)(text, **options), ""
        except ValueError as error:
            answer = None, str(error)
        pickle.dump(answer, answers)
        answers.flush()


if __name__ == "__main__":
    main()
