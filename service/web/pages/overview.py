from service.web.rendering import page_router

router = page_router()
