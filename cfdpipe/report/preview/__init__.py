"""What `cfdpipe preview` draws without a mesh."""
