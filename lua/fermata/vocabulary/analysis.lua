return {
  { "fermata.analysis", "Analysis", "Operator" },
  { "fermata.analysis.operators", "define_operator", "load_operators" },
}
