kind: suite
title: The storm of May 2005, and the quiet day before it
events: [storm-2005-135, quiet-day.yaml]
