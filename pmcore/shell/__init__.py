"""What starts pmcore: the commands, the server and the router."""
