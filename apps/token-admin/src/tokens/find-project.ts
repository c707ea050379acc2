import { notFound, visibleProjects, type Caller } from '@passgate/contracts';
import type { Project, Transaction } from '@passgate/database';

export async function findProject(
  db: Transaction,
  caller: Caller,
  uuid: string,
): Promise<Pick<Project, 'id' | 'project_type'>> {
  const project = await db.project.findFirst({
    where: { uuid, ...visibleProjects(caller) },
    select: { id: true, project_type: true },
  });
  if (!project) throw notFound('Project');
  return project;
}
