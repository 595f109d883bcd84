/* SPDX-License-Identifier: MIT */
/* Signals that must wait until a job or a capture has ended. */
#ifndef CLI_SIGNALS_H
#define CLI_SIGNALS_H

/* A closed pipe or a file size limit becomes an error to report, not the end of the process. */
void signals_ignore_output_failures(void);

/* Holds back the signals that end a process, in this thread and in those it starts. */
void signals_hold(void);

/* Lets them in again. One that came meanwhile takes effect now. */
void signals_release(void);

/* Holds them back, with SIGTSTP, SIGCONT and SIGWINCH. Returns a signalfd for them all, or -1. */
int signals_watch(void);

/* Obeys a SIGTSTP that was held back, and returns when the process is continued. */
void signals_suspend(void);

#endif
