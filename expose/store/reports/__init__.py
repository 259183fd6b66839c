"""What people ask about a repository itself: its status, its activity, and the fate of a URL."""
