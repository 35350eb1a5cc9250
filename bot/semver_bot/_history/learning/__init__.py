"""Works out what a project promises from what it has done."""
