"""One module a page. Its `content` calls the core, and returns figures and widget state."""

from callbacks.pages import design, explore, learn, models, site

CONTENT = {
    "explore": explore.content,
    "design": design.content,
    "models": models.content,
    "site": site.content,
    "learn": learn.content,
}
