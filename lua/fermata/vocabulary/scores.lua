return {
  "fermata.duration",
  "fermata.score.control",
  "fermata.score.interval",
  { "fermata.score.group", "Group", "Date" },
  { "fermata.score.mixer", "Mixer" },
  { "fermata.score.processes", "Message", "Automation", "Mapping" },
  { "fermata.score.timeline", "Sync" },
}
