package web

import "github.com/recaudo/recaudo/internal/web/console"

// AlertMail puts alerts into words. It is here since they are the console's words, and link to its pages.
type AlertMail = console.AlertMail
