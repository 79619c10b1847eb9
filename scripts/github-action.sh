#!/usr/bin/env bash
# The step of action.yml, which sets the INPUT_ variables.
set -euo pipefail

COULD_NOT_RUN=2

finish() {
  echo "exit-code=$1" >>"$GITHUB_OUTPUT"
  if [[ $1 == 1 && $INPUT_FAIL_ON_FINDINGS == false ]]; then exit 0; fi
  exit "$1"
}

give_up() {
  echo "::error title=unudf::$1"
  finish $COULD_NOT_RUN
}

require_boolean() {
  [[ $2 == true || $2 == false ]] || give_up "The input $1 must be true or false."
}

# An environment of its own keeps the job's Python as it is. Isolated mode keeps a venv.py or a
# pip.py of the checked repository from being run.
install() {
  local python environment scripts
  python=$(command -v python3 || command -v python) || return
  environment=$(mktemp -d "$RUNNER_TEMP/unudf.XXXXXX") || return
  "$python" -I -m venv "$environment" || return
  scripts=$environment/bin
  [[ -d $scripts ]] || scripts=$environment/Scripts
  "$scripts/python" -I -m pip install --quiet --disable-pip-version-check "$GITHUB_ACTION_PATH" ||
    return
  unudf=$scripts/unudf
}

require_boolean fail-on-findings "$INPUT_FAIL_ON_FINDINGS"
require_boolean install "$INPUT_INSTALL"
if [[ $INPUT_INSTALL == true ]]; then
  install || give_up "It could not be installed. It needs Python 3.9 or later, PyPI and npm's registry."
else
  unudf=$(command -v unudf) || give_up "The input install is false, but unudf is not on the PATH."
fi

arguments=()
if [[ $INPUT_BASELINE ]]; then arguments+=("--baseline=$INPUT_BASELINE"); fi
if [[ $INPUT_SPARK ]]; then arguments+=("--spark=$INPUT_SPARK"); fi
if [[ $INPUT_ASSUME ]]; then arguments+=("--assume=$INPUT_ASSUME"); fi
arguments+=(--)
while read -r path; do
  if [[ $path ]]; then arguments+=("$path"); fi
done <<<"${INPUT_PATHS//$'\r'/}"

if [[ $INPUT_SARIF_FILE ]]; then
  mkdir -p -- "$(dirname -- "$INPUT_SARIF_FILE")" || give_up "The folder of sarif-file can't be made."
  arguments=("--sarif-file=$INPUT_SARIF_FILE" "${arguments[@]}")
fi

status=0
"$unudf" check --format=github "${arguments[@]}" || status=$?
finish $status
