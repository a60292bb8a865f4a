"""`make load`: a class of visitors on a real server, over real websockets on loopback."""
