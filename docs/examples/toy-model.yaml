command: ["{python}", toy_model.py]
timeout_s: 60
