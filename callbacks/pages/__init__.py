"""One module a page. Its `content` calls the core, and returns figures and widget state."""

from callbacks.pages import design, explore, learn, models, plan

CONTENT = {
    "explore": explore.content,
    "design": design.content,
    "models": models.content,
    "plan": plan.content,
    "learn": learn.content,
}
