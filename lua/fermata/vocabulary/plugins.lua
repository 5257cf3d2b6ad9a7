return {
  { "fermata.hosts.faust", "Faust" },
  { "fermata.hosts.plugins", "Ladspa", "LV2" },
}
