"""One event's stages: plan, observe, evaluate, apply the method, assess. Each takes values and returns one."""
