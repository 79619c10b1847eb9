name: unudf
description: Reports the PySpark UDFs that built-in Column functions can replace.
branding:
  icon: zap
  color: orange

inputs:
  paths:
    description: The files and folders to check, one a line.
    default: .
  working-directory:
    description: The folder that the other paths start from.
    default: .
  baseline:
    description: A file of `unudf baseline`. Only the findings that it lacks are reported.
    default: ""
  spark:
    description: The oldest Spark that fixes must run on, such as "4.0".
    default: ""
  assume:
    description: What holds for your data, separated by commas.
    default: ""
  sarif-file:
    description: Where to write a SARIF report too.
    default: ""
  fail-on-findings:
    description: Whether findings fail the step, "true" or "false".
    default: "true"
  install:
    description: '"true" installs this version with pip, and "false" runs the unudf on the PATH.'
    default: "true"

outputs:
  exit-code:
    description: 0 for no findings, 1 for findings, and 2 if unudf could not run.
    value: ${{ steps.check.outputs.exit-code }}

# Inputs reach the script as variables, so the shell never reads them as code.
runs:
  using: composite
  steps:
    - id: check
      shell: bash
      working-directory: ${{ inputs.working-directory }}
      env:
        INPUT_PATHS: ${{ inputs.paths }}
        INPUT_BASELINE: ${{ inputs.baseline }}
        INPUT_SPARK: ${{ inputs.spark }}
        INPUT_ASSUME: ${{ inputs.assume }}
        INPUT_SARIF_FILE: ${{ inputs.sarif-file }}
        INPUT_FAIL_ON_FINDINGS: ${{ inputs.fail-on-findings }}
        INPUT_INSTALL: ${{ inputs.install }}
      run: bash "$GITHUB_ACTION_PATH/scripts/github-action.sh"
