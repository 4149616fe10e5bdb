# Turns rocup's errors and warnings into the runner's annotations, each at the first FILE:LINE of the workspace in it.

function escape(text) {
  gsub(/%/, "%25", text)
  gsub(/\r/, "%0D", text)
  return text
}

function find_place(text, workspace,    start, rest) {
  start = index(text, workspace)
  if (place != "" || workspace == "" || start == 0) return
  rest = substr(text, start + length(workspace))
  if (rest !~ /^[\/\\]/ || !match(rest, /:[0-9]+(:| |,|$)/)) return
  place = escape(substr(rest, 2, RSTART - 2))
  if (workspace ~ /^[A-Za-z]:/) gsub(/\\/, "/", place)
  gsub(/:/, "%3A", place)
  gsub(/,/, "%2C", place)
  place = " file=" place ",line=" (substr(rest, RSTART + 1, RLENGTH - 1) + 0)
}

function add(text) {
  message = message (message == "" ? "" : "%0A") escape(text)
  find_place(text, ENVIRON["GITHUB_WORKSPACE"])
  find_place(text, ENVIRON["REAL_WORKSPACE"])
}

function finish() {
  if (level != "") print "::" level place "::" message
  level = place = message = ""
}

/^(error|warning): / {
  finish()
  level = substr($0, 1, index($0, ":") - 1)
  add(substr($0, length(level) + 3))
  next
}
level != "" && /^(  |hint: )/ { add($0); next }
{ finish() }
END { finish() }
