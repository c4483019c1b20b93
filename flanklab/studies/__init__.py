"""Why a gear will be loud, and what would change that. All of it runs on the one flank model and simulator."""
