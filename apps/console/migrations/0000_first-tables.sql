CREATE TABLE `tokens` (
	`id` text PRIMARY KEY NOT NULL,
	`hash` text NOT NULL,
	`kind` text NOT NULL,
	`name` text NOT NULL,
	`role` text NOT NULL,
	`created_utc_ms` integer NOT NULL,
	`created_by` text,
	`expires_utc_ms` integer,
	`used_utc_ms` integer,
	`parent_id` text,
	FOREIGN KEY (`parent_id`) REFERENCES `tokens`(`id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
CREATE UNIQUE INDEX `tokens_hash_unique` ON `tokens` (`hash`);--> statement-breakpoint
CREATE TABLE `alerts` (
	`id` integer PRIMARY KEY AUTOINCREMENT NOT NULL,
	`cause` text NOT NULL,
	`rig` text,
	`about` text NOT NULL,
	`kind` text NOT NULL,
	`level` text NOT NULL,
	`title` text NOT NULL,
	`message` text NOT NULL,
	`session_ids` text NOT NULL,
	`count` integer NOT NULL,
	`raised_utc_ms` integer NOT NULL,
	`updated_utc_ms` integer NOT NULL,
	`closed_utc_ms` integer,
	`clear_note` text,
	`acknowledged_utc_ms` integer,
	`acknowledged_by` text,
	`snoozed_utc_ms` integer,
	`snoozed_by` text,
	`snoozed_until_utc_ms` integer,
	`told_level` text,
	`tell_utc_ms` integer
);
--> statement-breakpoint
CREATE INDEX `alerts_by_cause` ON `alerts` (`cause`,`rig`,`about`);--> statement-breakpoint
CREATE INDEX `alerts_by_close` ON `alerts` (`closed_utc_ms`);--> statement-breakpoint
CREATE INDEX `alerts_to_tell` ON `alerts` (`tell_utc_ms`);--> statement-breakpoint
CREATE TABLE `alert_deliveries` (
	`id` integer PRIMARY KEY AUTOINCREMENT NOT NULL,
	`destination_id` integer NOT NULL,
	`note` text NOT NULL,
	`attempts` integer DEFAULT 0 NOT NULL,
	`due_utc_ms` integer NOT NULL,
	FOREIGN KEY (`destination_id`) REFERENCES `alert_destinations`(`id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
CREATE INDEX `alert_deliveries_by_destination` ON `alert_deliveries` (`destination_id`);--> statement-breakpoint
CREATE TABLE `alert_destinations` (
	`id` integer PRIMARY KEY AUTOINCREMENT NOT NULL,
	`name` text NOT NULL,
	`target` text NOT NULL,
	`level` text,
	`console_url` text NOT NULL,
	`tried_utc_ms` integer,
	`failure` text,
	`dropped` integer DEFAULT 0 NOT NULL
);
--> statement-breakpoint
CREATE TABLE `alert_marks` (
	`name` text PRIMARY KEY NOT NULL,
	`value` text NOT NULL
);
--> statement-breakpoint
CREATE TABLE `alert_unread_events` (
	`sequence` integer PRIMARY KEY NOT NULL
);
--> statement-breakpoint
CREATE TABLE `archived_files` (
	`session_id` text NOT NULL,
	`path` text NOT NULL,
	`bytes` integer NOT NULL,
	`sha256` text NOT NULL,
	`verified_utc_ms` integer,
	`damage` text,
	PRIMARY KEY(`session_id`, `path`),
	FOREIGN KEY (`session_id`) REFERENCES `archived_sessions`(`session_id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
CREATE INDEX `archived_files_by_damage` ON `archived_files` (`damage`,`session_id`);--> statement-breakpoint
CREATE TABLE `archived_sessions` (
	`session_id` text PRIMARY KEY NOT NULL,
	`folder` text NOT NULL,
	`complete` integer DEFAULT false NOT NULL,
	`scrubbed_utc_ms` integer NOT NULL,
	FOREIGN KEY (`session_id`) REFERENCES `sessions`(`id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
CREATE INDEX `archived_by_scrub` ON `archived_sessions` (`scrubbed_utc_ms`);--> statement-breakpoint
CREATE TABLE `unsaved_descriptions` (
	`session_id` text PRIMARY KEY NOT NULL,
	FOREIGN KEY (`session_id`) REFERENCES `sessions`(`id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
CREATE TABLE `audit_log` (
	`id` integer PRIMARY KEY AUTOINCREMENT NOT NULL,
	`utc_ms` integer NOT NULL,
	`name` text,
	`email` text,
	`address` text,
	`action` text NOT NULL,
	`detail` text NOT NULL,
	`refusal` text
);
--> statement-breakpoint
CREATE INDEX `audit_log_of_strangers` ON `audit_log` (`name`,`utc_ms`);--> statement-breakpoint
CREATE TABLE `copies` (
	`id` integer PRIMARY KEY AUTOINCREMENT NOT NULL,
	`session_id` text NOT NULL,
	`kind` text NOT NULL,
	`rig` text,
	`path` text NOT NULL,
	`folder` text NOT NULL,
	`present` integer DEFAULT true NOT NULL,
	`first_seen_utc_ms` integer NOT NULL,
	`last_seen_utc_ms` integer NOT NULL,
	`last_verified_utc_ms` integer,
	`samples` integer,
	`files` text,
	FOREIGN KEY (`session_id`) REFERENCES `sessions`(`id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
CREATE INDEX `copies_by_session` ON `copies` (`session_id`);--> statement-breakpoint
CREATE INDEX `copies_by_path` ON `copies` (`path`);--> statement-breakpoint
CREATE TABLE `events` (
	`sequence` integer PRIMARY KEY NOT NULL,
	`id` text NOT NULL,
	`rig` text NOT NULL,
	`at` text NOT NULL,
	`level` text NOT NULL,
	`message` text NOT NULL,
	`session_id` text,
	`position` text,
	`kind` text NOT NULL,
	`body` text NOT NULL
);
--> statement-breakpoint
CREATE UNIQUE INDEX `events_once` ON `events` (`rig`,`id`);--> statement-breakpoint
CREATE INDEX `events_by_rig` ON `events` (`rig`);--> statement-breakpoint
CREATE INDEX `events_by_session` ON `events` (`session_id`);--> statement-breakpoint
CREATE TABLE `files` (
	`id` integer PRIMARY KEY NOT NULL,
	`session_id` text NOT NULL,
	`recording` integer NOT NULL,
	`path` text NOT NULL,
	`first_timestamp` integer NOT NULL,
	`samples` integer NOT NULL,
	`bytes` integer NOT NULL,
	`sha256` text,
	FOREIGN KEY (`session_id`) REFERENCES `sessions`(`id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
CREATE UNIQUE INDEX `files_by_session` ON `files` (`session_id`,`recording`,`path`);--> statement-breakpoint
CREATE TABLE `gaps` (
	`id` integer PRIMARY KEY NOT NULL,
	`session_id` text NOT NULL,
	`recording` integer NOT NULL,
	`first_timestamp` integer NOT NULL,
	`samples` integer,
	`cause` text NOT NULL,
	FOREIGN KEY (`session_id`) REFERENCES `sessions`(`id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
CREATE INDEX `gaps_by_session` ON `gaps` (`session_id`);--> statement-breakpoint
CREATE TABLE `recording_facts` (
	`session_id` text PRIMARY KEY NOT NULL,
	`facts` text NOT NULL,
	FOREIGN KEY (`session_id`) REFERENCES `sessions`(`id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
CREATE TABLE `recordings` (
	`session_id` text NOT NULL,
	`recording` integer NOT NULL,
	`started_at` text NOT NULL,
	`first_timestamp` integer NOT NULL,
	`samples` integer DEFAULT 0 NOT NULL,
	`clock_fit` text,
	PRIMARY KEY(`session_id`, `recording`),
	FOREIGN KEY (`session_id`) REFERENCES `sessions`(`id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
CREATE TABLE `session_facts` (
	`session_id` text PRIMARY KEY NOT NULL,
	`facts` text NOT NULL,
	FOREIGN KEY (`session_id`) REFERENCES `sessions`(`id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
CREATE TABLE `sessions` (
	`key` integer PRIMARY KEY NOT NULL,
	`id` text NOT NULL,
	`kind` text DEFAULT 'session' NOT NULL,
	`name` text DEFAULT '' NOT NULL,
	`rig` text,
	`group_id` text,
	`planned_id` text,
	`emulated` integer NOT NULL,
	`status` text NOT NULL,
	`started_at` text,
	`start_source` text,
	`started_utc_ms` integer NOT NULL,
	`started_wall_ms` integer,
	`started_by` text NOT NULL,
	`ended_at` text,
	`end_reason` text,
	`planned_seconds` real,
	`layout` text DEFAULT 'traditional' NOT NULL,
	`sample_rate_hz` real NOT NULL,
	`amplifier_channels` integer NOT NULL,
	`samples` integer DEFAULT 0 NOT NULL,
	`bytes` integer DEFAULT 0 NOT NULL,
	`gap_count` integer DEFAULT 0 NOT NULL,
	`path` text NOT NULL,
	`quality` text,
	`quality_reason` text,
	`subject` text NOT NULL,
	`project` text NOT NULL,
	`experimenter` text DEFAULT '' NOT NULL,
	`tags` text DEFAULT '[]' NOT NULL,
	`verdict` text,
	`verdict_by` text,
	`verdict_at` text,
	`edited_by` text,
	`edited_at` text,
	`notes` text NOT NULL
);
--> statement-breakpoint
CREATE UNIQUE INDEX `sessions_id_unique` ON `sessions` (`id`);--> statement-breakpoint
CREATE INDEX `sessions_for_lists` ON `sessions` (`started_utc_ms`,`id`,`started_wall_ms`,`samples`,`sample_rate_hz`,`bytes`,`amplifier_channels`,`status`,`quality`,`verdict`,`rig`,`subject`,`project`,`tags`);--> statement-breakpoint
CREATE INDEX `sessions_by_rig` ON `sessions` (`rig`);--> statement-breakpoint
CREATE INDEX `sessions_by_subject` ON `sessions` (`subject`);--> statement-breakpoint
CREATE INDEX `sessions_by_project` ON `sessions` (`project`);--> statement-breakpoint
CREATE INDEX `sessions_by_experimenter` ON `sessions` (`experimenter`);--> statement-breakpoint
CREATE INDEX `sessions_by_tags` ON `sessions` (`tags`);--> statement-breakpoint
CREATE INDEX `sessions_by_plan` ON `sessions` (`planned_id`);--> statement-breakpoint
CREATE INDEX `sessions_by_group` ON `sessions` (`group_id`);--> statement-breakpoint
CREATE TABLE `thumbnails` (
	`session_id` text PRIMARY KEY NOT NULL,
	`thumbnail` text NOT NULL,
	FOREIGN KEY (`session_id`) REFERENCES `sessions`(`id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
CREATE TABLE `impedance_tests` (
	`id` integer PRIMARY KEY AUTOINCREMENT NOT NULL,
	`source` text NOT NULL,
	`origin` text NOT NULL,
	`subject` text NOT NULL,
	`session_id` text,
	`measured_utc_ms` integer NOT NULL,
	`frequency_hz` real NOT NULL,
	`readings` text NOT NULL,
	FOREIGN KEY (`session_id`) REFERENCES `sessions`(`id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
CREATE INDEX `impedance_tests_by_subject` ON `impedance_tests` (`subject`,`origin`,`measured_utc_ms`);--> statement-breakpoint
CREATE INDEX `impedance_tests_by_session` ON `impedance_tests` (`session_id`);--> statement-breakpoint
CREATE TABLE `file_sets` (
	`id` integer PRIMARY KEY NOT NULL,
	`folder_id` integer NOT NULL,
	`stamp` text NOT NULL,
	`problems` text NOT NULL,
	FOREIGN KEY (`folder_id`) REFERENCES `folders`(`id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
CREATE UNIQUE INDEX `file_sets_by_stamp` ON `file_sets` (`folder_id`,`stamp`);--> statement-breakpoint
CREATE TABLE `folders` (
	`id` integer PRIMARY KEY AUTOINCREMENT NOT NULL,
	`rig` text,
	`path` text NOT NULL,
	`watched` integer NOT NULL,
	`scanned_utc_ms` integer,
	`tried_utc_ms` integer,
	`files` integer DEFAULT 0 NOT NULL,
	`files_read` integer DEFAULT 0 NOT NULL,
	`added` integer DEFAULT 0 NOT NULL,
	`failure` text
);
--> statement-breakpoint
CREATE TABLE `set_copies` (
	`set_id` integer NOT NULL,
	`copy_id` integer NOT NULL,
	PRIMARY KEY(`set_id`, `copy_id`),
	FOREIGN KEY (`set_id`) REFERENCES `file_sets`(`id`) ON UPDATE no action ON DELETE cascade,
	FOREIGN KEY (`copy_id`) REFERENCES `copies`(`id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
CREATE INDEX `set_copies_by_copy` ON `set_copies` (`copy_id`);--> statement-breakpoint
CREATE TABLE `password_links` (
	`id` text PRIMARY KEY NOT NULL,
	`created_utc_ms` integer NOT NULL,
	`updated_utc_ms` integer NOT NULL,
	`hash` text NOT NULL,
	`person_id` text NOT NULL,
	`expires_utc_ms` integer NOT NULL,
	FOREIGN KEY (`person_id`) REFERENCES `people`(`id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
CREATE UNIQUE INDEX `password_links_hash_unique` ON `password_links` (`hash`);--> statement-breakpoint
CREATE TABLE `passwords` (
	`id` text PRIMARY KEY NOT NULL,
	`created_utc_ms` integer NOT NULL,
	`updated_utc_ms` integer NOT NULL,
	`person_id` text NOT NULL,
	`account_id` text NOT NULL,
	`provider_id` text NOT NULL,
	`hash` text,
	`access_token` text,
	`access_token_expires_utc_ms` integer,
	`refresh_token` text,
	`refresh_token_expires_utc_ms` integer,
	`id_token` text,
	`scope` text,
	FOREIGN KEY (`person_id`) REFERENCES `people`(`id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
CREATE INDEX `passwords_by_person` ON `passwords` (`person_id`);--> statement-breakpoint
CREATE TABLE `people` (
	`id` text PRIMARY KEY NOT NULL,
	`created_utc_ms` integer NOT NULL,
	`updated_utc_ms` integer NOT NULL,
	`name` text NOT NULL,
	`email` text NOT NULL,
	`email_verified` integer DEFAULT false NOT NULL,
	`image` text,
	`role` text NOT NULL,
	`signed_in_utc_ms` integer
);
--> statement-breakpoint
CREATE UNIQUE INDEX `people_email_unique` ON `people` (`email`);--> statement-breakpoint
CREATE TABLE `sign_ins` (
	`id` text PRIMARY KEY NOT NULL,
	`created_utc_ms` integer NOT NULL,
	`updated_utc_ms` integer NOT NULL,
	`person_id` text NOT NULL,
	`token` text NOT NULL,
	`expires_utc_ms` integer NOT NULL,
	`ip_address` text,
	`user_agent` text,
	FOREIGN KEY (`person_id`) REFERENCES `people`(`id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
CREATE UNIQUE INDEX `sign_ins_token_unique` ON `sign_ins` (`token`);--> statement-breakpoint
CREATE INDEX `sign_ins_by_person` ON `sign_ins` (`person_id`);--> statement-breakpoint
CREATE TABLE `presets` (
	`name` text PRIMARY KEY NOT NULL,
	`patch` text NOT NULL,
	`revision` integer NOT NULL,
	`saved_by` text NOT NULL,
	`saved_utc_ms` integer NOT NULL
);
--> statement-breakpoint
CREATE TABLE `rig_presets` (
	`rig` text PRIMARY KEY NOT NULL,
	`preset` text NOT NULL,
	FOREIGN KEY (`rig`) REFERENCES `rigs`(`name`) ON UPDATE cascade ON DELETE cascade,
	FOREIGN KEY (`preset`) REFERENCES `presets`(`name`) ON UPDATE cascade ON DELETE cascade
);
--> statement-breakpoint
CREATE TABLE `rigs` (
	`name` text PRIMARY KEY NOT NULL,
	`former_name` text,
	`added_utc_ms` integer NOT NULL,
	`join_code_hash` text,
	`join_code_expires_utc_ms` integer,
	`secret_hash` text,
	`revoked_utc_ms` integer,
	`last_seen_utc_ms` integer,
	`last_status` text,
	`last_detail` text
);
--> statement-breakpoint
CREATE UNIQUE INDEX `rigs_former_name_unique` ON `rigs` (`former_name`);--> statement-breakpoint
CREATE UNIQUE INDEX `rigs_join_code_hash_unique` ON `rigs` (`join_code_hash`);--> statement-breakpoint
CREATE TABLE `lab_zone` (
	`id` integer PRIMARY KEY NOT NULL,
	`name` text NOT NULL
);
--> statement-breakpoint
CREATE TABLE `past_runs` (
	`planned_id` text PRIMARY KEY NOT NULL,
	`schedule_id` text NOT NULL,
	`schedule_name` text NOT NULL,
	`occurrence` text NOT NULL,
	`rig` text NOT NULL,
	`group_id` text,
	`start_utc_ms` integer NOT NULL,
	`end_utc_ms` integer NOT NULL,
	`armed` integer NOT NULL,
	`skipped` integer NOT NULL,
	`moved` integer NOT NULL
);
--> statement-breakpoint
CREATE INDEX `past_runs_by_end` ON `past_runs` (`end_utc_ms`);--> statement-breakpoint
CREATE TABLE `run_changes` (
	`schedule_id` text NOT NULL,
	`occurrence` text NOT NULL,
	`skipped_rigs` text NOT NULL,
	`moved_to` text,
	PRIMARY KEY(`schedule_id`, `occurrence`),
	FOREIGN KEY (`schedule_id`) REFERENCES `schedules`(`id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
CREATE TABLE `schedules` (
	`id` text PRIMARY KEY NOT NULL,
	`rigs` text NOT NULL,
	`rule` text NOT NULL,
	`orders` text NOT NULL,
	`revision` integer NOT NULL,
	`saved_by` text NOT NULL,
	`saved_utc_ms` integer NOT NULL,
	`settled_utc_ms` integer NOT NULL,
	`cancelled` integer DEFAULT false NOT NULL
);
--> statement-breakpoint
CREATE TABLE `sent_plans` (
	`sequence` integer PRIMARY KEY AUTOINCREMENT NOT NULL,
	`rig` text NOT NULL,
	`tag` text NOT NULL,
	`plan` text NOT NULL
);
--> statement-breakpoint
CREATE INDEX `sent_plans_by_rig` ON `sent_plans` (`rig`,`tag`);--> statement-breakpoint
CREATE TABLE `channel_qualities` (
	`session_id` text PRIMARY KEY NOT NULL,
	`samples` integer NOT NULL,
	`channels` text NOT NULL,
	FOREIGN KEY (`session_id`) REFERENCES `sessions`(`id`) ON UPDATE no action ON DELETE cascade
);
--> statement-breakpoint
CREATE TABLE `subjects` (
	`name` text PRIMARY KEY NOT NULL,
	`species` text NOT NULL,
	`sex` text NOT NULL,
	`birth_date` text,
	`probe` text NOT NULL,
	`implant_date` text,
	`notes` text NOT NULL,
	`edited_at` text NOT NULL
);
--> statement-breakpoint
CREATE TABLE `trigger_log` (
	`id` integer PRIMARY KEY AUTOINCREMENT NOT NULL,
	`rig` text NOT NULL,
	`session_id` text,
	`cause_utc_ms` integer NOT NULL,
	`outcome` text NOT NULL,
	`message` text NOT NULL,
	`command` text
);
--> statement-breakpoint
CREATE INDEX `trigger_log_by_outcome` ON `trigger_log` (`outcome`);--> statement-breakpoint
CREATE TABLE `trigger_routes` (
	`from_rig` text NOT NULL,
	`to_rig` text NOT NULL,
	`action` text NOT NULL,
	PRIMARY KEY(`from_rig`, `to_rig`),
	FOREIGN KEY (`from_rig`) REFERENCES `rigs`(`name`) ON UPDATE cascade ON DELETE cascade,
	FOREIGN KEY (`to_rig`) REFERENCES `rigs`(`name`) ON UPDATE cascade ON DELETE cascade
);
