# A fix may edit other files than its UDF's own, so the files are never split among processes.

- id: unudf
  name: unudf check
  description: Reports the UDFs that built-in Column functions can replace.
  entry: unudf check
  language: python
  files: \.(py|ipynb)$
  require_serial: true

- id: unudf-fix
  name: unudf fix
  description: Makes the safe fixes, and reports what is left.
  entry: unudf fix
  language: python
  files: \.(py|ipynb)$
  require_serial: true
