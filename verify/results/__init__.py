"""What was found? Typed records, their JSON, and what they were computed with."""
