# Where nginx listens. compose.yaml picks one of these by what .env says about the password.
services:
  listen:
    ports: ["127.0.0.1:8080:8080"]
  listen-with-password:
    ports: ["8080:8080"]
  listen-no-password-1:
    ports: ["8080:8080"]
