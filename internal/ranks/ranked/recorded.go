package ranked

// Recorded returns column j with its ties, even under the rule that breaks them.
func (s *Sample) Recorded(j int) *Column { return &s.original[j] }
