package kinds

// Add puts a kind in the table. It is for an init function, which runs before any test reads the table.
func Add(kind Kind) { table = append(table, kind) }
